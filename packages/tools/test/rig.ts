import { execFile, spawnSync } from 'node:child_process'
import {
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { bufferSource, readErf, readErfMember } from '@modbuild/archives'
import { onTestFinished } from 'vitest'
import { MODBUILD } from '../src/root.ts'
import { runWarm } from './warm/run.ts'

/** On Windows, the console of a program that has ended can hold its folder for a while. That is no fault of the test. */
function removeFolder(root) {
  try {
    rmSync(root, { recursive: true, force: true, maxRetries: 5 })
  } catch (error) {
    if (process.platform !== 'win32' || !['EBUSY', 'EPERM', 'ENOTEMPTY'].includes(error.code)) throw error
  }
}

/** A temporary folder that goes when the test ends. */
export function tempFolder(files = {}, onFinished = onTestFinished) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'modbuild-test-')))
  onFinished(() => removeFolder(root))
  const path = (name) => join(root, name)
  const folder = {
    root,
    path,
    /** `null` deletes a file. */
    write(changes) {
      for (const [name, content] of Object.entries(changes)) {
        mkdirSync(dirname(path(name)), { recursive: true })
        if (content === null) rmSync(path(name), { recursive: true })
        else writeFileSync(path(name), content)
      }
    },
    read: (name) => readFileSync(path(name)),
    list: (name) => readdirSync(path(name)).sort(),
    /** The content of every file below a folder, by its path from there. */
    tree(name = '.') {
      const entries = existsSync(path(name)) ? readdirSync(path(name), { recursive: true }).sort() : []
      const files = entries.filter((file) => statSync(join(path(name), file)).isFile())
      return Object.fromEntries(
        files.map((file) => [file.replaceAll('\\', '/'), readFileSync(join(path(name), file), 'latin1')]),
      )
    },
  }
  folder.write(files)
  return folder
}

/** Wine cannot make a link, and Windows lets only some users do so. */
export function canLink() {
  const link = tempFolder().path('link')
  try {
    symlinkSync(MODBUILD, link)
    return lstatSync(link).isSymbolicLink()
  } catch {
    return false
  }
}

/** The tests on Windows are there for what a real process does, such as letting go of its files. */
const IS_ALWAYS_NEW = process.platform === 'win32' || Boolean(process.env.MODBUILD_TEST_NEW_PROCESSES)
/** These commands read standard input or take over signals, which a process can do only once. */
const ONCE_ONLY = new Set(['-', 'run', 'launch', 'watch', 'lsp'])

/** A project, and the built command line to run in it, cut off from any game or settings on this machine. */
export function project(files = {}, onFinished = onTestFinished) {
  const folder = tempFolder(files, onFinished)
  const home = folder.path('.home')
  // With another `windir` there is no reg.exe, which could lead to a real game.
  const env = { PATH: process.env.PATH, HOME: home, USERPROFILE: home, windir: home }
  const usualEnv = JSON.stringify(env)
  // Node keeps the packages that a config has imported, and reads some variables only when it starts.
  const needsNewProcess = (args) =>
    IS_ALWAYS_NEW ||
    args.some((arg) => ONCE_ONLY.has(arg)) ||
    JSON.stringify(env) !== usualEnv ||
    existsSync(folder.path('node_modules'))
  const run = (...args) => {
    const options = { cwd: folder.root, env, encoding: 'utf8', maxBuffer: 1 << 28, timeout: 50_000 }
    if (!needsNewProcess(args)) return runWarm(args.map(String), options)
    const { status, stdout, stderr } = spawnSync(process.execPath, [MODBUILD, ...args], options)
    return { status, stdout, stderr }
  }
  return {
    ...folder,
    env,
    run,
    /** The JSON report, with the exit code as `status`. */
    json(...args) {
      const { status, stdout, stderr } = run(...args, '--reporter', 'json')
      if (!stdout) throw new Error(`No report. ${stderr}`)
      return { status, ...JSON.parse(stdout) }
    },
    /** Like `json`, for a test that must answer requests meanwhile. */
    jsonAsync: (...args) =>
      new Promise((resolve) => {
        const done = (error, stdout) => resolve({ status: error?.code ?? 0, ...JSON.parse(stdout) })
        execFile(process.execPath, [MODBUILD, ...args, '--reporter', 'json'], { cwd: folder.root, env }, done)
      }),
    /** The members of an ERF, by name. */
    archive(name) {
      const source = bufferSource(folder.read(name), name)
      return new Map(readErf(source).members.map((member) => [member.name, readErfMember(source, member)]))
    },
  }
}
