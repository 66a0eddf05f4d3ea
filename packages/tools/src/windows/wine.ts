import { execFileSync, spawnSync } from 'node:child_process'
import { closeSync, cpSync, mkdirSync, openSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { MANIFEST, ROOT } from '../root.ts'
import { mergesWithGit } from './real-merges.ts'

const LINKER = 'x86_64-w64-mingw32-ld'

/** esbuild and Vite ask for their random numbers from a library that Wine 8 lacks. This one passes the call on. */
const RANDOM_LIBRARY = 'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng=advapi32.SystemFunction036\n'

const PATIENCE_MS = 15 * 60_000

export function missingForWine(): string[] {
  return ['wine', LINKER].filter((program) => spawnSync(program, ['--version']).status !== 0)
}

/** Copies the built checkout, and installs the Windows builds of its libraries there. */
export function copyForWindows(folder: string): void {
  const changedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0
  const isInstalled = changedAt(join(folder, 'node_modules')) > changedAt(join(ROOT, 'package-lock.json'))
  const shipped = MANIFEST.files.filter((name) => !name.startsWith('!'))
  const others = ['docs', 'fixtures', 'packages', 'LICENSE', 'README.md', 'package.json', 'package-lock.json']
  for (const name of [...shipped, ...others, 'modbuild.config.ts']) {
    rmSync(join(folder, name), { recursive: true, force: true })
    cpSync(join(ROOT, name), join(folder, name), { recursive: true, filter: (path) => basename(path) !== 'executable' })
  }
  if (isInstalled) return
  const flags = ['--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--os=win32', '--cpu=x64']
  execFileSync('npm', ['ci', ...flags], { cwd: folder, stdio: ['ignore', 'ignore', 'inherit'] })
}

/** A Windows of its own in a folder. Its Documents and its registry are not those of whoever runs the tests. */
export class Wine {
  readonly #folder: string
  readonly #env: NodeJS.ProcessEnv

  constructor(folder: string) {
    this.#folder = folder
    this.#env = {
      PATH: process.env.PATH,
      HOME: join(folder, 'home'),
      LANG: 'C.UTF-8',
      NO_COLOR: '1',
      WINEPREFIX: join(folder, 'prefix'),
      WINEDEBUG: '-all',
      WINEDLLOVERRIDES: 'mscoree=;mshtml=;winemenubuilder.exe=',
    }
  }

  setUp(): void {
    const options = { env: this.#env, stdio: 'ignore', timeout: PATIENCE_MS } as const
    const definition = join(this.#folder, 'random.def')
    const library = join(this.#folder, 'prefix/drive_c/windows/system32/bcryptprimitives.dll')
    mkdirSync(join(this.#folder, 'home'), { recursive: true })
    execFileSync('wine', ['winecfg', '-v', 'win10'], options)
    if (statSync(library, { throwIfNoEntry: false })) return
    writeFileSync(definition, RANDOM_LIBRARY)
    execFileSync(LINKER, ['--shared', '-e', '0', definition, '-o', library], options)
  }

  /** Runs a program, prints its output when it has ended, and gives its exit code. */
  run(command: readonly string[], cwd: string, env: NodeJS.ProcessEnv): number | null {
    // The Node of Windows cannot write to a pipe of another system.
    const log = join(this.#folder, 'output.txt')
    const output = openSync(log, 'w')
    const { status } = spawnSync('wine', command, {
      cwd,
      env: { ...this.#env, ...env },
      stdio: ['ignore', output, output],
      timeout: PATIENCE_MS,
    })
    closeSync(output)
    process.stdout.write(readFileSync(log))
    return status
  }

  /** Has this system's git merge with a driver that runs here, and says whether that went well. */
  servesGit(driver: readonly string[]): boolean {
    return mergesWithGit(join(this.#folder, 'clone'), ['wine', ...driver], this.#env)
  }

  /** Ends every program of this Windows, so that its folder can be deleted. */
  stop(): void {
    for (const flag of ['--kill', '--wait']) spawnSync('wineserver', [flag], { env: this.#env })
  }
}
