import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { writeDeclarations } from './bundle/declarations.ts'
import { writeEntries } from './bundle/entries.ts'
import { writeLicences } from './bundle/licences.ts'
import { bundleParts } from './bundle/parts.ts'
import { generateValidator } from './generate-validator.ts'
import { DIST } from './root.ts'
import { writeCatalog } from './write-catalog.ts'

generateValidator()
const { files, whole } = await bundleParts()
// The sample's outputs are in here too, and are simply built again.
rmSync(DIST, { recursive: true, force: true })
mkdirSync(DIST)
for (const [name, content] of files) writeFileSync(join(DIST, name), content)
writeCatalog()
writeLicences(whole)
writeDeclarations(writeEntries(whole))
