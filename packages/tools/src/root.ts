import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const ROOT: string = fileURLToPath(new URL('../../..', import.meta.url))

/** The built command line. */
export const MODBUILD: string = join(ROOT, 'bin', 'modbuild.cjs')

export const DIST: string = join(ROOT, 'dist')

export const MANIFEST: { readonly version: string; readonly dependencies: Readonly<Record<string, string>> } =
  JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
