import { readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { gzipSync } from 'node:zlib'
import { withSlashes } from '@modbuild/config'
import { kindOf } from '@modbuild/games'
import type { Host } from '@modbuild/workspace'

const BLOCK = 512
/** What the command needs in order to run, and the licences. */
const NEEDED = /^(bin\/.*\.cjs|schemas\/.*\.json|dist\/(entries\/)?[^/]+\.(c?js|json|wasm|txt))$/

/** One file of a POSIX tar archive. It has no time or owner, so the same files always give the same bytes. */
function tarEntry(path: string, content: Buffer): Buffer[] {
  const header = Buffer.alloc(BLOCK)
  const octal = (value: number, digits: number): string => value.toString(8).padStart(digits, '0')
  header.write(posix.basename(path), 0, 100)
  header.write([octal(0o644, 7), octal(0, 7), octal(0, 7), octal(content.length, 11), octal(0, 11)].join('\0'), 100)
  // The checksum is taken while its own field holds spaces.
  header.write(`${' '.repeat(8)}0`, 148)
  header.write('ustar\x0000', 257)
  header.write(posix.dirname(path), 345, 155)
  const sum = header.reduce((total, byte) => total + byte, 0)
  header.write(`${octal(sum, 6)}\0`, 148)
  return [header, content, Buffer.alloc((BLOCK - (content.length % BLOCK)) % BLOCK)]
}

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
  return gzipSync(
    Buffer.concat([
      ...tarEntry('package/package.json', Buffer.from(JSON.stringify(manifest, null, 2))),
      ...['LICENSE', ...paths.sort()].flatMap((path) => tarEntry(`package/${path}`, read(path))),
      Buffer.alloc(2 * BLOCK),
    ]),
  )
}
