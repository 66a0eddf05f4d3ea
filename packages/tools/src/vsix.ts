// npm run vsix [-- FILE]: builds the extension for VS Code, with modbuild inside.
import { mkdirSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { writeVsix } from './editors/extension.ts'
import { DIST } from './root.ts'

const [file] = process.argv.slice(2)
const path = file ? resolve(process.env.INIT_CWD ?? '.', file) : join(DIST, 'modbuild.vsix')
mkdirSync(dirname(path), { recursive: true })
writeVsix(path)
console.log(`Wrote ${path} (${Math.round(statSync(path).size / 1e6)} MB).`)
