import { buffer } from 'node:stream/consumers'
import type { Diagnostic } from '@modbuild/contract'
import type { Invocation } from '../invocation.ts'
import { InputFile } from './single-file.ts'

const SOURCE_NAME = /\.(xml|json|nwnt|ya?ml|[ct]sv|xlsx)$/i
const WRONG_FORMAT = /^(gff\/not-gff|2da\/not-2da|tlk\/not-tlk|ssf\/not-ssf)$/

/** The input of a command of xoreos-tools, where `-` is standard input. */
export async function toolInput(invocation: Invocation, path: string): Promise<InputFile> {
  return path === '-'
    ? new InputFile(invocation, 'stdin', await buffer(process.stdin))
    : new InputFile(invocation, path)
}

/** These commands go one way whatever a file is called, so the readers' advice to rename it is of no use. */
export function findingsOf(input: InputFile): Diagnostic[] {
  return input.diagnostics.map((diagnostic: Diagnostic): Diagnostic => {
    if (!SOURCE_NAME.test(input.path) || !WRONG_FORMAT.test(diagnostic.code)) return diagnostic
    return { ...diagnostic, hint: 'The input comes first. To convert a source in any form, use "modbuild convert".' }
  })
}
