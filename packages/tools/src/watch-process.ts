import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import { MODBUILD } from './root.ts'

export interface Round {
  readonly ok: boolean
  readonly diagnostics: readonly { readonly code: string; readonly severity: string; readonly file: string | null }[]
  readonly tasks: { readonly ran: number; readonly cached: number }
  readonly reloaded?: readonly string[]
}

/** Under Wine, each look at a file takes many times as long. */
const PATIENCE_MS = process.platform === 'win32' ? 120_000 : 20_000

/** A running `modbuild watch`, for tests and benchmarks. */
export class WatchProcess {
  readonly rounds: Round[] = []
  readonly child: ChildProcess
  #errors = ''

  /** `command` starts another copy of modbuild than this checkout's. */
  constructor(
    cwd: string,
    args: readonly string[],
    env: NodeJS.ProcessEnv,
    [program, ...start]: readonly string[] = [process.execPath, MODBUILD],
  ) {
    const child = spawn(program, [...start, 'watch', '--reporter', 'json', ...args], { cwd, env })
    createInterface(child.stdout).on('line', (line: string): void => void this.rounds.push(JSON.parse(line)))
    child.stderr.on('data', (text: Buffer): void => {
      this.#errors += text
    })
    this.child = child
  }

  async until(isMet: () => boolean, patienceMs = PATIENCE_MS, stepMs = 2): Promise<void> {
    for (const deadline = performance.now() + patienceMs; !isMet(); await sleep(stepMs)) {
      const isRunning = this.child.exitCode === null && this.child.signalCode === null
      if (isRunning && performance.now() < deadline) continue
      throw new Error(`watch never got to ${isMet}. Last: ${JSON.stringify(this.rounds.at(-1))} ${this.#errors}`)
    }
  }

  /** The first report after `act`. */
  async after(act: () => void, patienceMs?: number): Promise<Round> {
    const count = this.rounds.length
    act()
    await this.until(() => this.rounds.length > count, patienceMs)
    return this.rounds[count]
  }

  /** Gives the exit code. */
  async stop(signal: NodeJS.Signals = 'SIGINT'): Promise<number | null> {
    if (this.child.kill(signal)) await once(this.child, 'exit')
    return this.child.exitCode
  }
}
