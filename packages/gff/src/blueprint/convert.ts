import type { FormatContext } from '@modbuild/contract'
import { convertForm } from '../convert.ts'
import { formOf, parseGffName } from '../names.ts'
import { textOptions } from '../options.ts'
import { openBlueprint } from './blueprint.ts'

/** One of the two files is a blueprint in YAML. A name such as `out.yaml` takes its type from the other. */
export async function convertBlueprint(
  bytes: Buffer,
  from: string,
  to: string,
  context: FormatContext,
): Promise<Buffer> {
  const [fromName, toName] = [parseGffName(from)?.resource, parseGffName(to)?.resource]
  const [options, { lookup }] = [textOptions(context), context]
  const [form, toForm] = [formOf(from), formOf(to)]
  const reading =
    form === 'yaml' && (await openBlueprint({ resource: (fromName ?? toName) as string, bytes }, options, lookup))
  const binary = form === 'binary' ? bytes : convertForm(bytes, form, 'binary', reading || options, context)
  const request = { resource: (toName ?? fromName) as string, willWrite: true }
  const writing = toForm === 'yaml' ? await openBlueprint(request, options, lookup) : options
  return toForm === 'binary' ? binary : convertForm(binary, 'binary', toForm, writing)
}
