import { basename } from 'node:path'
import { InputError, type Json, unlessFaulty } from '@modbuild/contract'
import { readLocation } from '@modbuild/files'
import { kindOf } from '@modbuild/games'
import type { ExitCode, Invocation } from '../invocation.ts'
import { FORMATS } from '../plugins.ts'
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
    const format = FORMATS.find((known) => known.hasSignature?.(head)) ?? FORMATS.find((known) => known.hasName(name))
    if (!format?.describe)
      throw new InputError('inspect/unknown-format', 'This is not a file of any format that modbuild reads.')
    return format.describe(input, { game: invocation.flags.game, encoding: flags.encoding, warn: input.report })
  })
  if (facts) invocation.reporter.answer(facts, outline(facts), input.diagnostics)
  else invocation.reporter.finish({ ok: false, diagnostics: input.diagnostics })
  return facts ? 0 : 1
}

/** These get more from `inspect` than a list of their resources. */
function mayBeModule(path: string): boolean {
  if (kindOf(path) === 'folder') return true
  // If it cannot be read, the attempt to describe it says why.
  const head = unlessFaulty(() => readLocation({ path, size: 8 }, path).toString('latin1')) ?? ''
  return /^(MOD|NWM) V1\.\d/.test(head) || (/^(ERF| {3}) V1\.\d/.test(head) && /\.mod$/i.test(path))
}
