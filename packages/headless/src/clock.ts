import { ScriptError } from '@modbuild/nwscript/vm'

interface Command {
  readonly due: number
  run(): void
}

/** This limit is for one call of {@link Clock.advance}. */
const MAX_COMMANDS = 200_000
/** Commands that queue themselves again, as a heartbeat does, are followed for this many seconds. */
const SETTLING_TIME = 3600

/** This is virtual time, in whole milliseconds so that delays add up exactly. */
export class Clock {
  #now = 0
  /** The next command to run is last. Of those that are due together, the one queued first runs first. */
  readonly #queue: Command[] = []

  get seconds(): number {
    return this.#now / 1000
  }

  after(seconds: number, run: () => void): void {
    const due = this.#now + milliseconds(seconds)
    let low = 0
    for (let high = this.#queue.length; low < high; ) {
      const middle = (low + high) >>> 1
      if (this.#queue[middle].due > due) low = middle + 1
      else high = middle
    }
    this.#queue.splice(low, 0, { due, run })
  }

  /** Runs what falls due in that time. `afterEach` may throw, to stop it. */
  advance(seconds: number, afterEach?: () => void): void {
    const end = this.#now + milliseconds(seconds)
    for (let count = 0; (this.#queue.at(-1)?.due ?? Number.POSITIVE_INFINITY) <= end; count++) {
      if (count >= MAX_COMMANDS || this.#queue.length > MAX_COMMANDS) {
        const message = `More than ${MAX_COMMANDS} delayed commands fell due. They may be queueing each other without end.`
        throw new ScriptError('vm/too-many-commands', message)
      }
      const command = this.#queue.pop() as Command
      this.#now = Math.max(this.#now, command.due)
      command.run()
      afterEach?.()
    }
    this.#now = Math.max(this.#now, end)
  }

  /** This is long enough for all that is queued now, and for what that soon leads to. */
  get timeToSettle(): number {
    return this.#queue.length > 0 ? (this.#queue[0].due - this.#now) / 1000 + SETTLING_TIME : 0
  }
}

function milliseconds(seconds: number): number {
  return seconds > 0 ? Math.min(Math.round(seconds * 1000), 2 ** 48) : 0
}
