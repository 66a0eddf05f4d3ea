import { type Diagnostic, type Facts, type Format, InputError, unlessFaulty } from '@modbuild/contract'
import { readLocation } from '@modbuild/files'
import { kindOf } from '@modbuild/games'
import type { Setup } from '@modbuild/workspace'
import { lookupOf } from '../convert/convert.ts'
import { InputFile } from '../input-file.ts'
import { withFormats } from '../plugin-input.ts'
import type { ModuleContents } from './module.ts'

/** This is enough for any format's signature. */
export const HEAD_BYTES = 32

export interface Inspection {
  readonly diagnostics: readonly Diagnostic[]
  /** It is missing if the file cannot be read. */
  readonly facts?: Facts
  /** What a module or a campaign holds, beyond the list of its files. */
  readonly contents?: ModuleContents
}

/** Says what a file, or the folder of a module, holds. */
export async function inspect(setup: Setup, path: string, encoding?: string): Promise<Inspection> {
  const input = new InputFile(setup, path)
  const { diagnostics } = input
  if (mayBeModule(input.path)) {
    const { inspectModule } = await import('./module.ts')
    return { diagnostics, ...(await input.attempt(() => inspectModule(setup, input, encoding))) }
  }
  const reads = (format: Format, name: string): unknown => format.describe && format.hasName(name)
  const facts = await withFormats(setup, input, reads, ({ formats, file, name }) => {
    const head = readLocation({ path: file.path, size: HEAD_BYTES }, input.shown).toString('latin1')
    const format =
      formats.find((each) => each.describe && each.hasSignature?.(head)) ?? formats.find((each) => reads(each, name))
    if (!format?.describe)
      throw new InputError('inspect/unknown-format', 'This is not a file of any format that modbuild reads.')
    return format.describe(file, {
      game: setup.game,
      encoding,
      lookup: lookupOf(setup, input.path),
      warn: input.report,
    })
  })
  return { diagnostics, facts }
}

function mayBeModule(path: string): boolean {
  if (kindOf(path) === 'folder') return true
  // If it cannot be read, the attempt to describe it says why.
  const head = unlessFaulty(() => readLocation({ path, size: 8 }, path).toString('latin1')) ?? ''
  return /^(MOD|NWM) V1\.\d/.test(head) || (/^(ERF| {3}) V1\.\d/.test(head) && /\.mod$/i.test(path))
}
