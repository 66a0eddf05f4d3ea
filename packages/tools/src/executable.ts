// npm run executable [-- FOLDER]: builds modbuild for this system as one file, with Node inside.
import { statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { buildExecutable } from './executable/build.ts'
import { DIST } from './root.ts'

const [folder] = process.argv.slice(2)
const path = await buildExecutable(folder ? resolve(process.env.INIT_CWD ?? '.', folder) : join(DIST, 'executable'))
console.log(`Wrote ${path} (${Math.round(statSync(path).size / 1e6)} MB), and LICENSES.txt beside it.`)
