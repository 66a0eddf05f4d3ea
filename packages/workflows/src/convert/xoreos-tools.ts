// The commands of xoreos-tools. Each goes one way, whatever its files are called.

import { resolve } from 'node:path'
import { type Diagnostic, DiagnosticList, hardenIf, hasErrors } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import type { GameId } from '@modbuild/games'
import { fixPremium, gffToXoreosXml, type XoreosSettings, xoreosXmlToGff } from '@modbuild/gff'
import { getEncoding } from '@modbuild/io'
import { ssfToXml, tlkToXml } from '@modbuild/tlk'
import { joinTables, type PrintedForm, printTable, readTable, type Table, tableOptions } from '@modbuild/twoda'
import type { Setup } from '@modbuild/workspace'
import { type FilesReport, InputFile, inputPaths } from '../input-file.ts'
import { guardOutputs } from '../output-guard.ts'

/** A file's path, or what came from standard input. */
export type ToolInput = string | Buffer

/** Without a file to write, the result is in `bytes`. */
export interface ToolReport extends FilesReport {
  readonly bytes?: Buffer
}

export type GffToolSettings = XoreosSettings

const SOURCE_NAME = /\.(xml|json|nwnt|talk|ya?ml|[ct]sv|xlsx)$/i
const WRONG_FORMAT = /^(gff\/not-gff|2da\/not-2da|tlk\/not-tlk|ssf\/not-ssf)$/

function open(setup: Setup, input: ToolInput): InputFile {
  return typeof input === 'string' ? new InputFile(setup, input) : new InputFile(setup, 'stdin', input)
}

/** The readers' advice to rename a file is of no use here. */
function findingsOf({ path, diagnostics }: InputFile): Diagnostic[] {
  const hint = 'The input comes first. To convert a source in any form, use "modbuild convert".'
  return diagnostics.map((one) => (SOURCE_NAME.test(path) && WRONG_FORMAT.test(one.code) ? { ...one, hint } : one))
}

/** `extensions` are the usual ones for this kind of result. */
async function deliver(
  setup: Setup,
  inputs: readonly InputFile[],
  bytes: Buffer | undefined,
  to: string | undefined,
  extensions: readonly string[],
): Promise<ToolReport> {
  const diagnostics = hardenIf(setup.strict, inputs.flatMap(findingsOf))
  if (!bytes || hasErrors(diagnostics)) return { diagnostics }
  if (to === undefined || to === '-') return { diagnostics, bytes }
  const path = resolve(setup.root, to)
  const guard = await guardOutputs(
    setup,
    [path],
    inputs.map((input) => input.path),
  )
  guard.write(path, bytes, { extensions })
  return { diagnostics: [...diagnostics, ...guard.diagnostics()], outputs: [projectPath(setup.root, path)] }
}

async function runTool(
  setup: Setup,
  from: ToolInput,
  to: string | undefined,
  convert: (input: InputFile) => string | Uint8Array,
): Promise<ToolReport> {
  const input = open(setup, from)
  const bytes = await input.attempt(() => Buffer.from(convert(input)))
  // A GFF file starts with its type, which is also its usual extension.
  const extensions = bytes?.[0] === 0x3c ? ['xml'] : ['gff', String(bytes?.subarray(0, 4)).trim().toLowerCase()]
  return deliver(setup, [input], bytes, to, extensions)
}

export async function convert2da(
  setup: Setup,
  from: readonly ToolInput[],
  to: string | undefined,
  form: PrintedForm,
): Promise<ToolReport> {
  // The original knows no code page: bytes pass through, and into CSV as Latin-1.
  const options = tableOptions('', { encoding: 'latin1' })
  const inputs = from
    .flatMap((each): ToolInput[] => (typeof each === 'string' && /[*?]/.test(each) ? inputPaths(setup, each) : [each]))
    .map((each) => open(setup, each))
  const tables: Table[] = []
  for (const input of inputs) {
    const table = await input.attempt((): Table => readTable(input.bytes, options, new DiagnosticList(input.report)))
    if (table) tables.push(table)
  }
  const print = (): Buffer => printTable(joinTables(tables), form, options)
  const bytes = tables.length < inputs.length ? undefined : await inputs[0].attempt(print)
  return deliver(setup, inputs, bytes, to, form === 'csv' ? ['csv'] : ['2da'])
}

export function tlk2xml(
  setup: Setup,
  from: ToolInput,
  to: string | undefined,
  choice: { game?: GameId; encoding?: string },
): Promise<ToolReport> {
  return runTool(setup, from, to, ({ bytes }) => tlkToXml(bytes, choice))
}

export function ssf2xml(setup: Setup, from: ToolInput, to?: string): Promise<ToolReport> {
  return runTool(setup, from, to, ({ bytes }) => ssfToXml(bytes))
}

/** `encodings` gives the name of an encoding for some language ids, as the user wrote it. */
function withKnownEncodings(settings: XoreosSettings): XoreosSettings {
  return {
    ...settings,
    encodings: new Map(Array.from(settings.encodings ?? [], ([id, name]) => [id, getEncoding(name).name])),
  }
}

export function gff2xml(
  setup: Setup,
  from: ToolInput,
  to: string | undefined,
  given: XoreosSettings,
): Promise<ToolReport> {
  const settings = withKnownEncodings(given)
  return runTool(setup, from, to, ({ bytes }) => gffToXoreosXml(bytes, settings))
}

export function xml2gff(
  setup: Setup,
  from: ToolInput,
  to: string | undefined,
  given: XoreosSettings,
): Promise<ToolReport> {
  const settings = withKnownEncodings(given)
  return runTool(setup, from, to, ({ bytes, report }) => xoreosXmlToGff(bytes, settings, { warn: report }))
}

export function fixPremiumGff(
  setup: Setup,
  from: ToolInput,
  to: string | undefined,
  type: string,
): Promise<ToolReport> {
  return runTool(setup, from, to, ({ bytes }) => fixPremium(bytes, type.padEnd(4)))
}
