import { execFileSync } from 'node:child_process'
import { hash } from 'node:crypto'
import {
  chmodSync,
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { buildSync } from 'esbuild'
import { MANIFEST, ROOT } from '../root.ts'
import { carriedFiles, licences } from './contents.ts'
import type { PackedFile } from './unpack.ts'

/** Node's own name for the place that it looks in, and the mark that tells it to. */
const RESOURCE = 'NODE_SEA_BLOB'
const FUSE = 'NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2'
const VITAL = /^(package\.json|(bin|dist)\/[^/]+\.cjs)$/

interface Postject {
  inject(file: string, resource: string, bytes: Buffer, options: object): Promise<void>
}

function makeBlob(work: string): Buffer {
  const carried = carriedFiles()
  const files = carried.map(({ path, bytes, isProgram }): PackedFile => ({ path, size: bytes.length, isProgram }))
  const contents = Buffer.concat(carried.map(({ bytes }) => bytes))
  const digest = hash('sha256', JSON.stringify([files, hash('sha256', contents)])).slice(0, 16)
  const payload = { name: `${MANIFEST.version}-${digest}`, vital: files.filter(({ path }) => VITAL.test(path)) }
  buildSync({
    entryPoints: [join(ROOT, 'packages/tools/src/executable/launcher.ts')],
    outfile: join(work, 'launcher.cjs'),
    absWorkingDir: ROOT,
    bundle: true,
    platform: 'node',
    define: { PAYLOAD: JSON.stringify(payload) },
  })
  writeFileSync(join(work, 'files'), JSON.stringify(files))
  writeFileSync(join(work, 'contents'), gzipSync(contents))
  const assets = { files: 'files', contents: 'contents' }
  const config = { main: 'launcher.cjs', output: 'blob', disableExperimentalSEAWarning: true, assets }
  writeFileSync(join(work, 'sea.json'), JSON.stringify(config))
  execFileSync(process.execPath, ['--experimental-sea-config', 'sea.json'], { cwd: work, stdio: 'pipe' })
  return readFileSync(join(work, 'blob'))
}

/** Builds from the Node that runs this, and so for this system. It writes the licences too, and gives the path. */
export async function buildExecutable(folder: string): Promise<string> {
  if (!readFileSync(process.execPath).includes(FUSE))
    throw new Error(
      `${process.execPath} only starts a shared library, so it cannot be used. Use a Node from nodejs.org.`,
    )
  const name = process.platform === 'win32' ? 'modbuild.exe' : 'modbuild'
  mkdirSync(folder, { recursive: true })
  const work = mkdtempSync(join(folder, '.work-'))
  try {
    const program = join(work, name)
    const blob = makeBlob(work)
    copyFileSync(process.execPath, program)
    chmodSync(program, 0o755)
    // macOS runs only what is signed, and any change voids Node's own signature.
    const isMac = process.platform === 'darwin'
    if (isMac) execFileSync('codesign', ['--remove-signature', program])
    const postject: Postject = createRequire(import.meta.url)('postject')
    await postject.inject(program, RESOURCE, blob, { sentinelFuse: FUSE, machoSegmentName: 'NODE_SEA' })
    if (isMac) execFileSync('codesign', ['--sign', '-', program])
    writeFileSync(join(folder, 'LICENSES.txt'), licences())
    renameSync(program, join(folder, name))
    return join(folder, name)
  } finally {
    rmSync(work, { recursive: true, force: true, maxRetries: 3 })
  }
}
