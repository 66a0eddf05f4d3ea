// The ways to install modbuild. Each puts it in an empty folder outside the checkout.
import assert from 'node:assert/strict'
import { execFileSync, execSync } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { buildExecutable } from '../executable/build.ts'
import { MANIFEST, ROOT } from '../root.ts'

export interface Installed {
  /** The program, and any arguments that come before modbuild's own. */
  readonly command: readonly string[]
  readonly env: NodeJS.ProcessEnv
}

/** Cut off from any game or settings on this machine. Windows needs its own folder to start a process. */
export function bareEnvironment(home: string, path: string | undefined = process.env.PATH): NodeJS.ProcessEnv {
  const { SystemRoot, TEMP, TMPDIR } = process.env
  return { PATH: path, HOME: home, USERPROFILE: home, SystemRoot, TEMP, TMPDIR }
}

/** Runs the lines of the manual that match, so that what is tried is what a reader types. On Windows npm needs a shell. */
function followManual(cwd: string, wanted: RegExp, { url = '', env = process.env } = {}): void {
  const manual = readFileSync(join(ROOT, 'docs/guide/installing.md'), 'utf8')
  const lines = manual.split(/\r?\n/).filter((line) => line.startsWith('npm ') && wanted.test(line))
  assert.ok(lines.length > 0, `The manual has no command like ${wanted}.`)
  for (const line of lines) {
    const command = line.replace('VERSION', MANIFEST.version).replace(/git\+https:\S+/, () => `"${url}"`)
    execSync(command, { cwd, env, stdio: 'pipe' })
  }
}

/** `link` is the command that npm has made. On Windows that is a script, which only a shell can start. */
function installed(folder: string, link: string, modules: string = 'node_modules'): Installed {
  const command =
    process.platform === 'win32'
      ? [process.execPath, join(folder, modules, 'modbuild/bin/modbuild.cjs')]
      : [join(folder, link)]
  return { command, env: bareEnvironment(join(folder, 'home')) }
}

/** Makes a new repository with the tag `tried`, so that what is tried is the working tree, committed or not. */
function cloneWorkingTree(folder: string): string {
  const repository = join(folder, 'modbuild.git')
  const run = (cwd: string, ...args: string[]): string => execFileSync('git', args, { cwd, encoding: 'utf8' })
  const files = run(ROOT, 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0')
  for (const file of files.filter((path) => path && existsSync(join(ROOT, path)))) {
    cpSync(join(ROOT, file), join(repository, file))
  }
  run(repository, 'init', '--quiet')
  run(repository, 'add', '--all', '--force')
  const author = ['-c', 'user.name=modbuild', '-c', 'user.email=modbuild@localhost', '-c', 'commit.gpgsign=false']
  run(repository, ...author, 'commit', '--quiet', '--no-verify', '--message', 'Take the working tree')
  run(repository, 'update-ref', 'refs/tags/tried', 'HEAD')
  return repository
}

let packed: string | undefined

/** The tarball is packed only once, for all the ways that need it. */
function copyTarball(folder: string): void {
  const name = `modbuild-${MANIFEST.version}.tgz`
  if (packed === undefined) {
    const clone = cloneWorkingTree(folder)
    followManual(clone, /^npm (ci|pack)$/)
    packed = join(clone, name)
  }
  cpSync(packed, join(folder, name))
}

async function tarball(folder: string): Promise<Installed> {
  copyTarball(folder)
  writeFileSync(join(folder, 'package.json'), '{}')
  followManual(folder, /--save-dev.*\.tgz$/)
  return installed(folder, 'node_modules/.bin/modbuild')
}

async function globalTarball(folder: string): Promise<Installed> {
  copyTarball(folder)
  const others = Object.entries(process.env).filter(([name]) => name.toLowerCase() !== 'npm_config_prefix')
  const env = { ...Object.fromEntries(others), npm_config_prefix: join(folder, 'global') }
  followManual(folder, /--global.*\.tgz$/, { env })
  return installed(folder, 'global/bin/modbuild', 'global/node_modules')
}

async function git(folder: string): Promise<Installed> {
  writeFileSync(join(folder, 'package.json'), '{}')
  followManual(folder, /git\+https:/, { url: `git+${pathToFileURL(cloneWorkingTree(folder)).href}#tried` })
  return installed(folder, 'node_modules/.bin/modbuild')
}

/** Runs with nothing at all on the PATH. */
export function asExecutable(folder: string, program: string): Installed {
  mkdirSync(join(folder, 'empty'))
  return { command: [program], env: bareEnvironment(join(folder, 'home'), join(folder, 'empty')) }
}

async function executable(folder: string): Promise<Installed> {
  return asExecutable(folder, await buildExecutable(join(folder, 'bin')))
}

export const ROUTES: Readonly<Record<string, (folder: string) => Promise<Installed>>> = {
  tarball,
  global: globalTarball,
  git,
  executable,
}
