import type { Progress } from '@modbuild/workspace'

/** Short work shows nothing at all. */
const TERMINAL = { first: 250, every: 80 }
/** A log keeps every line, so it gets few. */
const LOG = { first: 2000, every: 5000 }

const LABELS: Readonly<Record<Progress['phase'], string>> = {
  waiting: 'Waiting for another build of this project',
  downloading: 'Downloading game data, in MB',
  checking: 'Looking for changes',
  building: 'Building',
  packing: 'Packing',
  unpacking: 'Unpacking',
}

/** Progress on standard error: one line that is rewritten in a terminal, and a line now and then elsewhere. */
export class StatusLine {
  #startedAt: number | undefined
  #shownAt: number | undefined

  show({ phase, done, total }: Progress): void {
    const now = Date.now()
    this.#startedAt ??= now
    if (phase !== 'waiting' && now - this.#startedAt < TERMINAL.first) return
    const { stderr } = process
    const pace = stderr.isTTY ? TERMINAL : LOG
    const dueAt = this.#shownAt === undefined ? this.#startedAt + pace.first : this.#shownAt + pace.every
    if (phase !== 'waiting' && now < dueAt) return
    this.#shownAt = now
    const text = total > 1 ? `${LABELS[phase]}: ${done} of ${total}` : LABELS[phase]
    stderr.write(stderr.isTTY ? `\r\x1b[K${text}` : `${text}\n`)
  }

  clear(): void {
    if (this.#shownAt !== undefined && process.stderr.isTTY) process.stderr.write('\r\x1b[K')
    this.#startedAt = undefined
    this.#shownAt = undefined
  }
}
