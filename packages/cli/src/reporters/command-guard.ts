import { StringDecoder } from 'node:string_decoder'
import { defuse, UNSEEN } from '@modbuild/contract'

type Done = (error?: Error | null) => void
type Write = (chunk: string | Uint8Array, done?: Done) => boolean

/** The same value, spelt so that it opens no command. */
export function defuseJson(json: string): string {
  return json.includes('#') ? json.replace(/#(?=[#[\P{ASCII}\x7f])/gu, '\\u0023') : json
}

/** A short text that the rest of a line means the same after. */
function gistOfLastLine(text: string): string {
  const start = Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1
  if (start === text.length) return ''
  const line = text.slice(start).replace(new RegExp(UNSEEN, 'gu'), '').trimStart()
  return line.length > 2 ? `x${line.slice(-2)}` : ` ${line}`
}

/** Sits in a stream's `write`, so that it also sees what plugins, libraries and worker threads print. */
class Guard {
  readonly writeVerbatim: Write
  readonly #decoder = new StringDecoder()
  /** An opener can arrive in two writes. */
  #line = ''

  constructor(stream: NodeJS.WriteStream) {
    this.writeVerbatim = stream.write.bind(stream)
    stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      const encoding = typeof rest[0] === 'string' ? (rest[0] as BufferEncoding) : undefined
      const bytes = typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk
      return this.#write(
        bytes,
        rest.find((item): item is Done => typeof item === 'function'),
      )
    }
  }

  endLine(): void {
    if (this.#line !== '') this.#write(Buffer.from('\n'))
  }

  #write(bytes: Uint8Array, done?: Done): boolean {
    const before = this.#line
    const text = before + this.#decoder.write(bytes)
    const safe = defuse(text)
    this.#line = gistOfLastLine(safe)
    return this.writeVerbatim(safe === text ? bytes : safe.slice(before.length), done)
  }
}

const guards = new Map<NodeJS.WriteStream, Guard>()

/** From now on, only {@link writeVerbatim} can give a workflow command. */
export function guardOutput(): void {
  for (const stream of [process.stdout, process.stderr]) {
    if (!guards.has(stream)) guards.set(stream, new Guard(stream))
  }
}

export function isOutputGuarded(): boolean {
  return guards.size > 0
}

/** Writes our own commands, or data that is known to be harmless. It starts on a new line. */
export function writeVerbatim(stream: NodeJS.WriteStream, chunk: string | Uint8Array): void {
  const guard = guards.get(stream)
  guard?.endLine()
  if (guard) guard.writeVerbatim(chunk)
  else stream.write(chunk)
}
