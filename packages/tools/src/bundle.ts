import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { writeDeclarations } from './bundle/declarations.ts'
import { writeLicences } from './bundle/licences.ts'
import { bundleParts } from './bundle/parts.ts'
import { compileAssembly } from './compile-assembly.ts'
import { generateValidator } from './generate-validator.ts'
import { DIST } from './root.ts'

generateValidator()
await compileAssembly()
// These import code that needs what was just generated.
const { writeCodes } = await import('./codes.ts')
const { writeBlueprintSchemas } = await import('./blueprint-schemas.ts')
const { writeActionsPage } = await import('./actions-page.ts')
const { writeEntries } = await import('./bundle/entries.ts')
const { files, whole } = await bundleParts()
// The sample's outputs are in here too, and are simply built again.
rmSync(DIST, { recursive: true, force: true })
mkdirSync(DIST)
for (const [name, content] of files) writeFileSync(join(DIST, name), content)
writeCodes()
writeBlueprintSchemas()
writeActionsPage()
writeLicences(whole)
writeDeclarations(writeEntries(whole))
