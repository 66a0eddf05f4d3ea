import { basename } from 'node:path'
import type { Json } from '@modbuild/core'
import { readLocation } from '@modbuild/core/files/disk'
import { InputError } from '@modbuild/io/input-error'
import { mayBeModule } from '../formats/archive.ts'
import { FORMATS } from '../formats/formats.ts'
import type { ExitCode, Invocation } from '../invocation.ts'
import { InputFile } from './single-file.ts'

/** Enough for any format's signature. */
const HEAD_BYTES = 32

function isPlain(value: Json | undefined): boolean {
  return typeof value !== 'object' || value === null
}

/** Facts as indented lines, with each flat item of a list on one. */
export function outline(value: Json | undefined, indent = ''): string[] {
  if (isPlain(value)) return [`${indent}${value}`]
  if (Array.isArray(value)) {
    const inOneLine = (item: Json): boolean => !isPlain(item) && Object.values(item as object).every(isPlain)
    return value.flatMap((item) =>
      inOneLine(item)
        ? indent +
          Object.entries(item)
            .map((entry) => entry.join(': '))
            .join('  ')
        : outline(item, indent),
    )
  }
  return Object.entries(value as object).flatMap(([key, item]) => {
    if (item === undefined) return []
    return isPlain(item) ? `${indent}${key}: ${item}` : [`${indent}${key}:`, ...outline(item, `${indent}  `)]
  })
}

export async function inspect(invocation: Invocation, path: string, flags: { encoding?: string }): Promise<ExitCode> {
  const input = new InputFile(invocation, path)
  const name = basename(input.path).toLowerCase()
  if (mayBeModule(input.path)) return (await import('./inspect-module.ts')).inspectModule(invocation, input, flags)
  const facts = await input.attempt(() => {
    const head = readLocation({ path: input.path, size: HEAD_BYTES }, input.shown).toString('latin1')
    const format = FORMATS.find((known) => known.hasSignature(head)) ?? FORMATS.find((known) => known.hasName(name))
    if (!format) throw new InputError('inspect/unknown-format', 'This is not a file of any format that modbuild reads.')
    return format.describe(input, { game: invocation.flags.game, encoding: flags.encoding, warn: input.report })
  })
  if (facts) invocation.reporter.answer(facts, outline(facts), input.diagnostics)
  else invocation.reporter.finish({ ok: false, diagnostics: input.diagnostics })
  return facts ? 0 : 1
}
