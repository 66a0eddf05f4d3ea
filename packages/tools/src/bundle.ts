import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { writeDeclarations } from './bundle/declarations.ts'
import { writeLicences } from './bundle/licences.ts'
import { bundleParts } from './bundle/parts.ts'
import { generateValidator } from './generate-validator.ts'
import { DIST } from './root.ts'
import { writeCatalog } from './write-catalog.ts'

function writeEntries(): void {
  writeFileSync(join(DIST, 'index.cjs'), "module.exports = require('../bin/load.cjs').load().bundle.api\n")
  const names = Object.keys(createRequire(import.meta.url)(join(DIST, 'index.cjs')))
  writeFileSync(join(DIST, 'index.js'), `import api from './index.cjs'\n\nexport const { ${names.join(', ')} } = api\n`)
}

generateValidator()
const { files, whole } = await bundleParts()
// The sample's outputs are in here too, and are simply built again.
rmSync(DIST, { recursive: true, force: true })
mkdirSync(DIST)
for (const [name, text] of files) writeFileSync(join(DIST, name), text)
writeCatalog()
writeLicences(whole)
writeEntries()
writeDeclarations(['packages/cli/src/api.ts'])
