import { execFileSync } from 'node:child_process'
import { hash } from 'node:crypto'
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, relative } from 'node:path'
import { buildSync, type Metafile } from 'esbuild'
import { generateValidator } from './generate-validator.ts'
import { ROOT } from './root.ts'
import { writeCatalog } from './write-catalog.ts'

const DIST = join(ROOT, 'dist')
const require = createRequire(import.meta.url)

/** One file holds the command line, the API and the worker, as a function that `bin/load.cjs` calls. */
function writeBundle(): Metafile {
  const { outputFiles, metafile } = buildSync({
    absWorkingDir: ROOT,
    entryPoints: ['packages/cli/src/bundle.ts'],
    bundle: true,
    platform: 'node',
    target: 'node20.19',
    format: 'cjs',
    // The default entry of jsonc-parser breaks once it is bundled.
    mainFields: ['module', 'main'],
    // What users install beside us: esbuild has a binary, and the codecs' licences ask that they can be replaced.
    external: Object.keys(require(join(ROOT, 'package.json')).dependencies),
    // `import()` throws inside a script that comes from the code cache.
    supported: { 'dynamic-import': false },
    // Loading takes time in step with the size of the source and of its code cache.
    minify: !process.env.MODBUILD_DEBUG,
    lineLimit: 200,
    legalComments: 'none',
    metafile: true,
    write: false,
  })
  // esbuild leaves regular expressions as they are written.
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  const code = outputFiles[0].text.replace(/[\x80-\uffff]/g, escaped)
  const buildId = hash('sha256', code).slice(0, 16)
  writeFileSync(join(DIST, 'modbuild.cjs'), `// ${buildId}\n(function (module, require) {${code}})\n`)
  return metafile
}

function writeEntries(): void {
  writeFileSync(join(DIST, 'index.cjs'), "module.exports = require('../bin/load.cjs').load().bundle.api\n")
  const names = Object.keys(require(join(DIST, 'index.cjs')))
  writeFileSync(join(DIST, 'index.js'), `import api from './index.cjs'\n\nexport const { ${names.join(', ')} } = api\n`)
}

/** The bundled libraries' licences ask that their texts go wherever their code does. */
function writeLicences({ inputs }: Metafile): void {
  const folders = Object.keys(inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [])
  const sections = [...new Set(folders)].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(ROOT, folder, 'package.json'), 'utf8'))
    const file = readdirSync(join(ROOT, folder)).find((entry) => /^licen[cs]e/i.test(entry))
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(ROOT, folder, file), 'utf8') : ''}`
  })
  writeFileSync(join(DIST, 'THIRD-PARTY-LICENSES.txt'), sections.join('\n\n----\n\n'))
}

/** tsc emits nothing for what it reaches through `node_modules`, so it is told where each workspace really is. */
function emitDeclarations(outDir: string): void {
  const paths = readdirSync(join(ROOT, 'packages')).flatMap((name) => [
    [`@modbuild/${name}`, [`../packages/${name}/src/index.ts`]],
    [`@modbuild/${name}/*`, [`../packages/${name}/src/*.ts`]],
  ])
  const compilerOptions = { noEmit: false, declaration: true, emitDeclarationOnly: true, rootDir: '..', outDir }
  const config = join(DIST, 'tsconfig.json')
  writeFileSync(
    config,
    JSON.stringify({
      extends: '../tsconfig.json',
      compilerOptions: { ...compilerOptions, paths: Object.fromEntries(paths) },
      include: ['../packages/cli/src/api.ts'],
    }),
  )
  const tsc = join(dirname(require.resolve('typescript/package.json')), 'bin', 'tsc')
  execFileSync(process.execPath, [tsc, '-p', config], { stdio: 'inherit' })
  rmSync(config)
}

/** Users do not have the workspaces, so the declarations must reach each other by relative paths. */
function writeDeclarations(): void {
  const folder = join(DIST, 'types')
  emitDeclarations(folder)
  for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    if (!name.endsWith('.d.ts')) continue
    const file = join(folder, name)
    const toRelative = (_all: string, workspace: string, module = '/index'): string => {
      const target = join(folder, 'packages', workspace, 'src', `${module}.ts`)
      return `'./${relative(dirname(file), target).replaceAll('\\', '/')}'`
    }
    const text = readFileSync(file, 'utf8').replace(/['"]@modbuild\/([\w-]+)(\/[\w/-]+)?['"]/g, toRelative)
    writeFileSync(file, text.replace(/(['"]\.[\w./-]+)\.ts(['"])/g, '$1.js$2'))
  }
}

generateValidator()
// The sample's outputs are in here too, and are simply built again.
rmSync(DIST, { recursive: true, force: true })
mkdirSync(DIST)
writeCatalog()
writeLicences(writeBundle())
writeEntries()
writeDeclarations()
