// What a new user does with an installed copy. Each function throws if that goes wrong.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { hash } from 'node:crypto'
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { docExamples } from '../doc-examples.ts'
import { ROOT } from '../root.ts'
import { type Round, WatchProcess } from '../watch-process.ts'
import type { Installed } from './routes.ts'

const PATIENCE_MS = 120_000

export const TEMPLATES: readonly string[] = readdirSync(join(ROOT, 'templates'), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => name)

export interface Trial extends Installed {
  readonly template: string
  /** The project's folder, which `init` makes. */
  readonly folder: string
}

function run({ command: [program, ...start], env }: Installed, cwd: string, ...args: string[]): Round {
  const options = { cwd, env, encoding: 'utf8', timeout: PATIENCE_MS } as const
  const { status, stdout, stderr, error } = spawnSync(program, [...start, ...args, '--reporter', 'json'], options)
  assert.equal(status, 0, `modbuild ${args.join(' ')} ended with ${error ?? status}:\n${stdout}${stderr}`)
  return JSON.parse(stdout)
}

function filesIn(folder: string): string[] {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' })
  return names.filter((name) => statSync(join(folder, name)).isFile()).sort()
}

/** The hash of each file that a project has written. */
export function outputsOf(folder: string): Record<string, string> {
  const dist = join(folder, 'dist')
  return Object.fromEntries(filesIn(dist).map((name) => [name, hash('sha256', readFileSync(join(dist, name)))]))
}

function build(trial: Trial): void {
  const first = run(trial, trial.folder)
  assert.deepEqual(
    first.diagnostics.filter(({ severity }) => severity !== 'info'),
    [],
  )
  assert.notDeepEqual(outputsOf(trial.folder), {})
  assert.deepEqual(run(trial, trial.folder).tasks, { ran: 0, cached: first.tasks.ran })
}

/** Breaks a source and mends it, so that each report can only come from the edit before it. */
async function watch({ folder, env, command }: Trial): Promise<void> {
  const sources = filesIn(join(folder, 'src')).map((name) => join(folder, 'src', name))
  const source = sources.find((path) => /\.(json|xml)$/.test(path) || readFileSync(path).includes('void main'))
  assert.ok(source, 'The template has no source to edit.')
  const sound = readFileSync(source)
  const watching = new WatchProcess(folder, [], env, command)
  const until = (ok: boolean): Promise<void> => watching.until(() => watching.rounds.at(-1)?.ok === ok, PATIENCE_MS, 20)
  try {
    await until(true)
    writeFileSync(source, 'void main() { <')
    await until(false)
    writeFileSync(source, sound)
    await until(true)
  } finally {
    writeFileSync(source, sound)
    await watching.stop()
  }
}

function release(trial: Trial): void {
  run(trial, trial.folder, 'release', '--version', '1.0.0', '--out', 'dist/release')
  const folder = join(trial.folder, 'dist/release')
  const sums = [...readFileSync(join(folder, 'SHA256SUMS'), 'utf8').matchAll(/^(\w{64}) [ *](.+)$/gm)]
  assert.ok(
    sums.some(([, , name]) => name.endsWith('.zip')),
    'The release has no zip.',
  )
  for (const [, sum, name] of sums) assert.equal(hash('sha256', readFileSync(join(folder, name))), sum, name)
}

/** The steps run in this order. */
export const STEPS: Readonly<Record<string, (trial: Trial) => unknown>> = {
  init: (trial) => run(trial, dirname(trial.folder), 'init', trial.template, trial.folder),
  build,
  check: (trial) => run(trial, trial.folder, 'check'),
  test: (trial) => run(trial, trial.folder, 'test'),
  watch,
  release,
}

/** This takes the place of `init`. */
export function copyTemplate({ template, folder }: Trial): void {
  cpSync(join(ROOT, 'templates', template), folder, { recursive: true })
}

/** Each task waits a little, so that the main thread cannot finish them all before a worker has started. */
const CONFIG = `
import { threadId } from 'node:worker_threads'
import { defineConfig, defineTask } from 'modbuild'
import loot from './loot.ts'

const task = defineTask({
  name: 'thread',
  run(context, path) {
    if (threadId === 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100)
    context.emit(path.replace(/^.*\\/|\\.where$/g, ''), Buffer.from(threadId === 0 ? 'main' : 'worker'))
  },
})
const claim = (name: string) => (name.endsWith('.where') ? name.slice(0, -6) : undefined)

export default defineConfig({
  plugins: [loot, { name: 'where', version: '1', rules: [{ claim, task }] }],
  targets: { all: { out: 'all/', sources: 'src' } },
})
`

/** The manual's plugin, in a project with no node_modules. It needs esbuild's binary, a library and worker threads. */
export function tryPlugin(installed: Installed, folder: string): void {
  mkdirSync(join(folder, 'src'), { recursive: true })
  writeFileSync(join(folder, 'modbuild.config.ts'), CONFIG)
  writeFileSync(join(folder, 'loot.ts'), docExamples('plugins')['loot.ts'])
  writeFileSync(join(folder, 'src/chest.loot'), 'lantern 5\n')
  for (let i = 0; i < 200; i++) writeFileSync(join(folder, `src/t${i}.txt.where`), '')
  run(installed, folder, '--jobs', '2')
  const read = (name: string): string => readFileSync(join(folder, 'dist/all', name), 'utf8')
  assert.match(read('chest.2da'), /0 +lantern +5/)
  assert.ok(filesIn(join(folder, 'dist/all')).map(read).includes('worker'), 'No task ran on a worker thread.')
  writeFileSync(join(folder, 'src/chest.loot'), 'lantern 6\n')
  run(installed, folder)
  assert.match(read('chest.2da'), /0 +lantern +6/)
}
