import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, relative } from 'node:path'
import { DIST, ROOT } from '../root.ts'
import { withDirectImports } from './direct-imports.ts'

/** The file of each entry point of each workspace, by its specifier. */
function entryPoints(): Map<string, string> {
  const entries = readdirSync(join(ROOT, 'packages')).flatMap((name) => {
    const { exports } = JSON.parse(readFileSync(join(ROOT, 'packages', name, 'package.json'), 'utf8'))
    return Object.entries(exports).map(([key, file]) => [
      `@modbuild/${name}${key.slice(1)}`,
      `packages/${name}/${file}`,
    ])
  })
  return new Map(entries as [string, string][])
}

/** tsc emits nothing for what it reaches through `node_modules`, so it is told where each workspace really is. */
function emitDeclarations(sources: readonly string[], outDir: string): void {
  const paths = [...entryPoints()].map(([specifier, file]) => [specifier, [`../${file}`]])
  const compilerOptions = { noEmit: false, declaration: true, emitDeclarationOnly: true, rootDir: '..', outDir }
  const config = join(DIST, 'tsconfig.json')
  writeFileSync(
    config,
    JSON.stringify({
      extends: '../tsconfig.json',
      compilerOptions: { ...compilerOptions, paths: Object.fromEntries(paths) },
      include: sources.map((path) => `../${path}`),
    }),
  )
  const tsc = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin', 'tsc')
  execFileSync(process.execPath, [tsc, '-p', config], { stdio: 'inherit' })
  rmSync(config)
}

/** Users do not have the workspaces, so the declarations must reach each other by relative paths. */
export function writeDeclarations(sources: readonly string[]): void {
  const folder = join(DIST, 'types')
  emitDeclarations(sources, folder)
  for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    if (!name.endsWith('.d.ts')) continue
    const file = join(folder, name)
    const toRelative = (source: string): string =>
      `./${relative(dirname(file), join(folder, relative(ROOT, source))).replaceAll('\\', '/')}`
    const text = withDirectImports(readFileSync(file, 'utf8'), toRelative)
    writeFileSync(file, text.replace(/(['"]\.[\w./-]+)\.ts(['"])/g, '$1.js$2'))
  }
}
