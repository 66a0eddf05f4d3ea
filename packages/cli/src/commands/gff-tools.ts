import { extname } from 'node:path'
import { usageError } from '@modbuild/contract'
import type { GameId } from '@modbuild/games'
import { fixPremium, gffToXoreosXml, type XoreosSettings, xoreosXmlToGff } from '@modbuild/gff'
import { getEncoding } from '@modbuild/io'
import type { ExitCode, Invocation } from '../invocation.ts'
import type { InputFile } from './single-file.ts'
import { deliver } from './table-tools.ts'
import { toolInput } from './tool-input.ts'

export interface GffToolFlags {
  readonly game?: GameId
  /** Each as `n=name`. */
  readonly encoding?: readonly string[]
  readonly cp1252?: boolean
  readonly nwnpremium?: boolean
  readonly v32?: boolean
  readonly v33?: boolean
}

function settingsOf(invocation: Invocation, flags: GffToolFlags): XoreosSettings {
  const encodings = (flags.encoding ?? []).map((text): [number, string] => {
    const parts = /^(\d{1,9})=(.+)$/.exec(text)
    if (parts) return [Number(parts[1]), getEncoding(parts[2]).name]
    throw usageError('bad-call', `--encoding takes a language's id and an encoding, such as 0=cp1250, not "${text}".`)
  })
  return {
    game: flags.game ?? invocation.flags.game,
    encodings: new Map(encodings),
    cp1252: flags.cp1252,
    premium: flags.nwnpremium,
    version: flags.v33 ? 'V3.3' : flags.v32 ? 'V3.2' : undefined,
  }
}

async function run(
  invocation: Invocation,
  from: string,
  to: string | undefined,
  convert: (input: InputFile) => Buffer,
): Promise<ExitCode> {
  const input = await toolInput(invocation, from)
  const bytes = await input.attempt(() => convert(input))
  // A GFF file starts with its type, which is also its usual extension.
  const extensions = bytes?.[0] === 0x3c ? ['xml'] : ['gff', String(bytes?.subarray(0, 4)).trim().toLowerCase()]
  return deliver(invocation, [input], bytes, to, extensions)
}

export function gff2xml(
  call: Invocation,
  from: string,
  to: string | undefined,
  flags: GffToolFlags,
): Promise<ExitCode> {
  const settings = settingsOf(call, flags)
  return run(call, from, to, ({ bytes }) => Buffer.from(gffToXoreosXml(bytes, settings)))
}

export function xml2gff(
  call: Invocation,
  from: string,
  to: string | undefined,
  flags: GffToolFlags,
): Promise<ExitCode> {
  const settings = settingsOf(call, flags)
  return run(call, from, to, ({ bytes, report }) => xoreosXmlToGff(bytes, settings, { warn: report }))
}

export function fixPremiumGff(call: Invocation, from: string, to: string | undefined, id?: string): Promise<ExitCode> {
  const type = id ?? extname(from).slice(1).toUpperCase()
  if (!/^[!-~][ -~]{0,3}$/.test(type)) {
    throw usageError('bad-call', `"${type}" cannot be the file's type.`, 'Give 1 to 4 letters, such as --id UTI.')
  }
  return run(call, from, to, ({ bytes }) => Buffer.from(fixPremium(bytes, type.padEnd(4))))
}
