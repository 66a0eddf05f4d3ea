import { resolve } from 'node:path'
import { DiagnosticList, hardenIf, hasErrors, usageError } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import type { GameId } from '@modbuild/games'
import { ssfToXml, tlkToXml } from '@modbuild/tlk'
import { joinTables, type PrintedForm, printTable, readTable, type Table, tableOptions } from '@modbuild/twoda'
import type { ExitCode, Invocation } from '../invocation.ts'
import { guardOutputs } from '../output-guard.ts'
import type { InputFile } from './single-file.ts'
import { findingsOf, toolInput } from './tool-input.ts'

export async function convert2da(
  invocation: Invocation,
  paths: readonly string[],
  form: PrintedForm,
  to?: string,
): Promise<ExitCode> {
  // The original knows no code page: bytes pass through, and into CSV as Latin-1.
  const options = tableOptions('', { encoding: 'latin1' })
  const inputs = await Promise.all(paths.map((path: string): Promise<InputFile> => toolInput(invocation, path)))
  const tables: Table[] = []
  for (const input of inputs) {
    const table = await input.attempt((): Table => readTable(input.bytes, options, new DiagnosticList(input.report)))
    if (table) tables.push(table)
  }
  const bytes =
    tables.length < inputs.length
      ? undefined
      : await inputs[0].attempt((): Buffer => printTable(joinTables(tables), form, options))
  return deliver(invocation, inputs, bytes, to, form === 'csv' ? ['csv'] : ['2da'])
}

export async function tlk2xml(
  invocation: Invocation,
  from: string,
  to: string | undefined,
  choice: { game?: GameId; encoding?: string },
): Promise<ExitCode> {
  const input = await toolInput(invocation, from)
  const game = choice.game ?? invocation.flags.game
  return deliver(
    invocation,
    [input],
    await input.attempt((): Buffer => Buffer.from(tlkToXml(input.bytes, { ...choice, game }))),
    to,
  )
}

export async function ssf2xml(invocation: Invocation, from: string, to?: string): Promise<ExitCode> {
  const input = await toolInput(invocation, from)
  return deliver(invocation, [input], await input.attempt((): Buffer => Buffer.from(ssfToXml(input.bytes))), to)
}

/**
 * Without a file to write, standard output holds the result and nothing else. `extensions` are the usual ones for this
 * kind of result.
 */
export async function deliver(
  invocation: Invocation,
  inputs: readonly InputFile[],
  bytes: Buffer | undefined,
  to: string | undefined,
  extensions: readonly string[] = ['xml'],
): Promise<ExitCode> {
  const { cwd, flags, reporter } = invocation
  const found = inputs.flatMap(findingsOf)
  const diagnostics = hardenIf(flags.strict, found)
  if (!bytes || hasErrors(diagnostics)) {
    reporter.finish({ ok: false, diagnostics })
    return 1
  }
  if (to === undefined || to === '-') {
    if (reporter.data(bytes, diagnostics)) return 0
    const message = 'The result has text that GitHub Actions would obey as a command, so it is not printed.'
    throw usageError('unsafe-output', message, 'Name a file to write it to.')
  }
  const path = resolve(cwd, to)
  const guard = await guardOutputs(
    invocation,
    [path],
    inputs.map((input: InputFile): string => input.path),
  )
  guard.write(path, bytes, { extensions })
  const shown = projectPath(cwd, path)
  reporter.finish({
    ok: true,
    diagnostics: [...diagnostics, ...guard.diagnostics()],
    outputs: [shown],
    written: [shown],
  })
  return 0
}
