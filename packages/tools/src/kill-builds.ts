import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { hashFile } from '@modbuild/files'
import { MODBUILD } from './root.ts'
import { seeded } from './seeded.ts'

const SCRIPTS = 60
const OUTPUTS = ['demo.mod', 'art.hak']
const VERSIONS = 3

function writeVersion(root: string, version: number): void {
  writeFileSync(join(root, 'src/lib.nss'), `int Lib() { return ${version}; }`)
  writeFileSync(join(root, 'art/small.txt'), 'x'.repeat(version))
}

/** Gives the time taken, or nothing if the build was still running when it was killed. */
async function build(root: string, args: readonly string[], killAfterMs?: number): Promise<number | undefined> {
  const startedAt = performance.now()
  const child = spawn(process.execPath, [MODBUILD, ...args], { cwd: root, env: { HOME: root }, stdio: 'ignore' })
  const timer = killAfterMs === undefined ? undefined : setTimeout(() => child.kill('SIGKILL'), killAfterMs)
  const [code, signal] = await once(child, 'exit')
  clearTimeout(timer)
  if (signal === 'SIGKILL') return undefined
  if (code !== 0) throw new Error(`A build ended with ${code}.`)
  return performance.now() - startedAt
}

/** Kills builds of a generated project in an empty folder until `kills` have hit. Gives each fault that followed. */
export async function killBuilds(root: string, kills: number): Promise<string[]> {
  const random = seeded(kills)
  for (const folder of ['src', 'art']) mkdirSync(join(root, folder), { recursive: true })
  const targets = { mod: { out: OUTPUTS[0], sources: 'src' }, art: { out: OUTPUTS[1], sources: 'art' } }
  writeFileSync(join(root, 'modbuild.yaml'), JSON.stringify({ targets }))
  for (let i = 0; i < SCRIPTS; i++) {
    writeFileSync(join(root, `src/s${i}.nss`), `#include "lib"\nvoid main() { PrintInteger(Lib() + ${i}); }`)
  }
  // Large enough that many kills land in the packing.
  writeFileSync(join(root, 'art/large.txt'), Buffer.alloc(40 << 20, 1))
  const hashes = (): string[] => OUTPUTS.map((name) => hashFile(join(root, 'dist', name)))
  const clean: string[][] = []
  for (let version = 0; version < VERSIONS; version++) {
    writeVersion(root, version)
    await build(root, ['--no-cache'])
    clean.push(hashes())
  }

  const faults: string[] = []
  let lastMs = (await build(root, [])) as number
  for (let hits = 0, old = VERSIONS - 1; hits < kills; ) {
    const version = (old + 1 + random(VERSIONS - 1)) % VERSIONS
    writeVersion(root, version)
    if (random(5) === 0) rmSync(join(root, '.modbuild'), { recursive: true })
    // The first third of a run is only Node starting.
    if ((await build(root, [], lastMs * (0.3 + random(800) / 1000))) === undefined) hits++
    if (hashes().some((hash, i) => hash !== clean[old][i] && hash !== clean[version][i])) faults.push(`${hits}: torn`)
    // Half of the time the sources change again first, so that the next build cannot just finish the last.
    old = random(2) === 0 ? version : (version + 1) % VERSIONS
    writeVersion(root, old)
    lastMs = (lastMs + ((await build(root, [])) as number)) / 2
    if (hashes().join() !== clean[old].join()) faults.push(`${hits}: wrong afterwards`)
    if (readdirSync(join(root, 'dist')).length !== OUTPUTS.length) faults.push(`${hits}: leftovers`)
  }
  if (readdirSync(root).includes('.modbuild-backups')) faults.push('our own output was taken for an edited one')
  return faults
}
