import { isAscii } from 'node:buffer'
import { readFileSync } from 'node:fs'
import { createHasher, hashOf } from '@modbuild/contract'
import { type FileWriter, replaceFile } from './file-writer.ts'

/** Raise it with any change to what the cache's files hold. Older ones are then ignored. */
const FORMAT = 'modbuild-cache-2'
const ITEMS_PER_PIECE = 100

function seal(hash: string): string {
  return `${FORMAT} ${hash}\n`
}

/** JSON under a line with the format and a hash. A file that is missing, old or damaged reads as `undefined`. */
export function readSealed<Content>(path: string): Content | undefined {
  try {
    const bytes = readFileSync(path)
    const start = bytes.indexOf('\n') + 1
    const body = bytes.subarray(start)
    return bytes.toString('latin1', 0, start) === seal(hashOf(body))
      ? JSON.parse(body.toString(isAscii(body) ? 'latin1' : 'utf8'))
      : undefined
  } catch {
    return undefined
  }
}

export function writeSealed(path: string, content: unknown): void {
  replaceFile(path, (file: FileWriter): void => {
    const hasher = createHasher()
    file.write(Buffer.from(seal(hashOf(''))))
    for (const piece of jsonPieces(content)) {
      const bytes = Buffer.from(piece)
      hasher.update(bytes)
      file.write(bytes)
    }
    file.overwrite(0, Buffer.from(seal(hasher.digest())))
  })
}

/** The text of `JSON.stringify`, in pieces. Made at once, that of a large state takes four times its size in memory. */
function* jsonPieces(value: unknown): Generator<string> {
  if (Array.isArray(value) && value.length > ITEMS_PER_PIECE) {
    for (let at = 0; at < value.length; at += ITEMS_PER_PIECE) {
      yield at === 0 ? '[' : ','
      yield JSON.stringify(value.slice(at, at + ITEMS_PER_PIECE)).slice(1, -1)
    }
    yield ']'
  } else if (value && Object.getPrototypeOf(value) === Object.prototype) {
    yield '{'
    const fields = Object.entries(value).filter(([, field]) => field !== undefined)
    for (const [index, [name, field]] of fields.entries()) {
      yield `${index === 0 ? '' : ','}${JSON.stringify(name)}:`
      yield* jsonPieces(field)
    }
    yield '}'
  } else yield JSON.stringify(value)
}
