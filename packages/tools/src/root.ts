import { readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'

export const ROOT: string = fileURLToPath(new URL('../../..', import.meta.url))

/** The built command line. */
export const MODBUILD: string = join(ROOT, 'bin', 'modbuild.cjs')

export const DIST: string = join(ROOT, 'dist')

/** Real files for tests. They are not ours to hand out, so the folder may be absent. */
export const SAMPLES: string = resolve(ROOT, process.env.MODBUILD_SAMPLES ?? '../shared/samples')

interface Manifest {
  readonly version: string
  readonly files: readonly string[]
  readonly dependencies: Readonly<Record<string, string>>
  readonly devDependencies: Readonly<Record<string, string>>
}

export const MANIFEST: Manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
