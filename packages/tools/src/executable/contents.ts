// What the single executable and the extension for VS Code carry: the package as npm would install it, with what it depends on.
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import fastGlob from 'fast-glob'
import { MANIFEST, ROOT } from '../root.ts'

export interface CarriedFile {
  readonly path: string
  readonly bytes: Buffer
  readonly isProgram?: boolean
}

interface Dependency {
  readonly folder: string
  readonly version: string
  readonly license?: string
}

/** esbuild's install script puts a second copy of its binary in `bin`, which its library never uses. */
const UNUSED = ['node_modules/esbuild/bin/**']

/** The files that npm publishes. */
export function publishedFiles(): string[] {
  const ignore = MANIFEST.files.filter((entry) => entry.startsWith('!')).map((entry) => entry.slice(1))
  const folders = MANIFEST.files.filter((entry) => !entry.startsWith('!')).map((entry) => `${entry}/**`)
  // Someone may have built a template where it lies.
  const litter = ['**/.modbuild', 'templates/*/dist']
  const options = { cwd: ROOT, dot: true, ignore: [...ignore, ...litter] }
  return fastGlob.sync(['package.json', 'README.md', 'LICENSE', ...folders], options)
}

/** Among the optional dependencies, only this system's are installed. */
export function runtimeDependencies(): Dependency[] {
  const { packages } = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'))
  return Object.entries<Dependency & { dev?: boolean; link?: boolean; optional?: boolean }>(packages)
    .filter(([folder, { dev, link }]) => folder.startsWith('node_modules/') && !dev && !link)
    .filter(([folder, { optional }]) => !optional || existsSync(join(ROOT, folder)))
    .map(([folder, { version, license }]) => ({ folder, version, license }))
}

function nodeLicence(): string {
  const bin = dirname(realpathSync(process.execPath))
  const places = ['LICENSE', '../LICENSE', '../share/doc/nodejs/LICENSE', '../share/doc/nodejs/copyright']
  const path = places.map((place) => join(bin, place)).find(existsSync)
  if (!path) throw new Error(`Node's licence must go with it, and is not beside ${bin}. Use a build from nodejs.org.`)
  return `Node.js ${process.version}\n\n${readFileSync(path, 'utf8')}`
}

/** Gives the licences of everything that is carried, and last that of what carries it. */
export function licences(ofCarrier: string = nodeLicence()): string {
  const read = (path: string): string => readFileSync(join(ROOT, path), 'utf8')
  const dependencies = runtimeDependencies().map(({ folder, version, license }) => {
    const texts = fastGlob.sync('(licen[cs]e|copying|notice)*', { cwd: join(ROOT, folder), caseSensitiveMatch: false })
    const { name, author, repository } = JSON.parse(read(join(folder, 'package.json')))
    const origin = [author?.name ?? author, repository?.url ?? repository].filter(Boolean).join(', ')
    return [`${name} ${version} (${license})\n${origin}`, ...texts.sort().map((text) => read(join(folder, text)))].join(
      '\n\n',
    )
  })
  const replaceable =
    'The packages below are separate files, which are unpacked to node_modules in the folder of the program.\n' +
    'You may replace any of them there. mpg123-decoder holds mpg123, and wasm-media-encoders holds LAME: both are\n' +
    'under the GNU Lesser General Public License, whose text follows.'
  return [
    `modbuild ${MANIFEST.version}\n\n${read('LICENSE')}`,
    read('dist/THIRD-PARTY-LICENSES.txt'),
    replaceable,
    ...dependencies,
    ofCarrier,
  ].join('\n\n----\n\n')
}

/** The files are sorted by path. */
export function carriedFiles(licenceText: string = licences()): CarriedFile[] {
  const installed = runtimeDependencies().flatMap(({ folder }) => {
    const found = fastGlob.sync(`${fastGlob.escapePath(folder)}/**`, { cwd: ROOT, dot: true, ignore: UNUSED })
    if (found.length === 0) throw new Error(`${folder} is not installed. Run "npm ci".`)
    return found
  })
  const files = [...new Set([...publishedFiles(), ...installed])].sort().map((path) => ({
    path,
    bytes: readFileSync(join(ROOT, path)),
    isProgram: (statSync(join(ROOT, path)).mode & 0o100) !== 0 || undefined,
  }))
  return [{ path: 'LICENSES.txt', bytes: Buffer.from(licenceText) }, ...files]
}
