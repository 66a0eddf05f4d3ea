import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { withSlashes } from '@modbuild/config'
import { kindOf } from '@modbuild/games'
import type { Host } from '@modbuild/workspace'
import { gzipSync } from 'fflate'
import { createTar } from 'nanotar'

/** What the command needs in order to run, and the licences. */
const NEEDED = /^(bin\/.*\.cjs|schemas\/.*\.json|dist\/(entries\/)?[^/]+\.(c?js|json|wasm|txt))$/

/** Packs the running modbuild as a tarball that npm installs. It needs no npm here, so the executable can do it too. */
export function packOwnPackage({ packageRoot }: Host): Buffer {
  const read = (path: string): Buffer => readFileSync(join(packageRoot, path))
  const paths = ['bin', 'dist', 'schemas']
    .flatMap((folder) =>
      readdirSync(join(packageRoot, folder), { recursive: true, encoding: 'utf8' }).map(
        (name) => `${folder}/${withSlashes(name)}`,
      ),
    )
    .filter((path) => NEEDED.test(path) && kindOf(join(packageRoot, path)) === 'file')
  const { scripts, workspaces, devDependencies, files, ...manifest } = JSON.parse(read('package.json').toString())
  const entries = [
    { name: 'package/package.json', data: JSON.stringify(manifest, null, 2) },
    ...['LICENSE', ...paths.sort()].map((path) => ({ name: `package/${path}`, data: read(path) })),
  ]
  // Node's own gzip gives other bytes on other systems, and each member of a team would then commit another copy.
  return Buffer.from(gzipSync(createTar(entries, { attrs: { mode: '644', mtime: 0 } }), { mtime: 0 }))
}
