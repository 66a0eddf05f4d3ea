// The ways to install modbuild. Each puts it in an empty folder outside the checkout.
import { execFileSync, execSync } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs'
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

/** Through a shell, since on Windows npm is a script. */
function npm(cwd: string, words: string): void {
  execSync(`npm ${words}`, { cwd, stdio: 'pipe' })
}

function install(folder: string, source: string): Installed {
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, devDependencies: { modbuild: source } }))
  npm(folder, 'install --include=dev --no-audit --no-fund')
  const modules = join(folder, 'node_modules')
  // On Windows the link is a script, which only a shell can start.
  const command =
    process.platform === 'win32'
      ? [process.execPath, join(modules, 'modbuild/bin/modbuild.cjs')]
      : [join(modules, '.bin/modbuild')]
  return { command, env: bareEnvironment(join(folder, 'home')) }
}

async function tarball(folder: string): Promise<Installed> {
  npm(folder, `pack "${join(ROOT, '.')}"`)
  return install(folder, `file:modbuild-${MANIFEST.version}.tgz`)
}

/** Installs from a new repository, so that what is tried is the working tree, committed or not. */
async function git(folder: string): Promise<Installed> {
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
  return install(folder, `git+${pathToFileURL(repository).href}`)
}

/** Runs with nothing at all on the PATH. */
export function asExecutable(folder: string, program: string): Installed {
  mkdirSync(join(folder, 'empty'))
  return { command: [program], env: bareEnvironment(join(folder, 'home'), join(folder, 'empty')) }
}

async function executable(folder: string): Promise<Installed> {
  return asExecutable(folder, await buildExecutable(join(folder, 'bin')))
}

export const ROUTES: Readonly<Record<string, (folder: string) => Promise<Installed>>> = { tarball, git, executable }
