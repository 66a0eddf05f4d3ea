import { mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { Ajv } from 'ajv'
import standalone from 'ajv/dist/standalone/index.js'

const SCHEMA = new URL('../../../schemas/config.schema.json', import.meta.url)
const FOLDER = new URL('../../config/src/generated/', import.meta.url)

/** Compiles the config's schema to plain code, which loads in a few milliseconds where compiling takes hundreds. */
export function generateValidator(): void {
  // `verbose` puts the failing part of the schema in each error, and the suggestions come from there.
  const ajv = new Ajv({ allErrors: true, verbose: true, allowUnionTypes: true, code: { source: true, esm: true } })
  const code = standalone.default(ajv, ajv.compile(JSON.parse(readFileSync(SCHEMA, 'utf8'))))
  const header =
    '// @ts-nocheck\n// Generated from schemas/config.schema.json by packages/tools/src/generate-validator.ts.\n'
  mkdirSync(FOLDER, { recursive: true })
  writeFileSync(new URL('config-validator.ts', FOLDER), `${header}${code}\n`)
}

if (
  process.argv[1]?.endsWith('generate-validator.ts') &&
  realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)
) {
  generateValidator()
}
