import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { blueprintJsonSchema, YAML_TYPES } from '@modbuild/gff'
import { ROOT } from './root.ts'

/** The path counts from the package's folder. */
export function blueprintSchemaPath(type: string): string {
  return `schemas/blueprints/${type}.schema.json`
}

/** Writes a JSON Schema for each type of blueprint, from the field schemas. */
export function writeBlueprintSchemas(): void {
  mkdirSync(join(ROOT, 'schemas/blueprints'), { recursive: true })
  for (const type of YAML_TYPES) {
    writeFileSync(join(ROOT, blueprintSchemaPath(type)), `${JSON.stringify(blueprintJsonSchema(type))}\n`)
  }
}
