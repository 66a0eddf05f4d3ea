import type { Diagnostic } from '@modbuild/contract'
import type { Setup } from '@modbuild/workspace'
import type { JSONValue } from 'json-p3'
import { fromFolder } from '../input-file.ts'
import { visitDocuments } from './documents.ts'
import { fieldReader, pathOf, Selector } from './json-path.ts'
import { Labels } from './labels.ts'

export interface QueryRequest {
  readonly path: string
  readonly files: readonly string[]
  /** This test must hold for the struct or the row of each match. */
  readonly where?: string
  /** These are read from the struct or the row of each match, in place of the match. */
  readonly fields?: readonly string[]
}

export interface Found {
  readonly file: string
  readonly path: string
  readonly value: JSONValue
}

export interface QueryReport {
  readonly root: string
  readonly files: number
  readonly matches: readonly Found[]
  readonly diagnostics: readonly Diagnostic[]
}

/** Finds values across GFF sources and tables. */
export async function query(setup: Setup, request: QueryRequest): Promise<QueryReport> {
  const selector = new Selector(request.path, request.where)
  const readers = request.fields?.map((field) => [field, fieldReader(field)] as const)
  const labels = new Labels(request)
  const matches: Found[] = []
  const { root, files, diagnostics } = await visitDocuments(setup, request.files, ({ file, document }): void => {
    labels.learn(document.data)
    for (const { steps, value, holder } of selector.select(document.data)) {
      const chosen = readers ? Object.fromEntries(readers.map(([field, read]) => [field, read(holder)])) : value
      matches.push({ file, path: pathOf(steps), value: chosen })
    }
  })
  return { root, files, matches, diagnostics: fromFolder(setup.root, root, [...diagnostics, ...labels.notes()]) }
}
