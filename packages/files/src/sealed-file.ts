import { isAscii } from 'node:buffer'
import { readFileSync } from 'node:fs'
import { hashOf } from '@modbuild/contract'
import { type FileWriter, replaceFile } from './file-writer.ts'

/** Raise it with any change to what the cache's files hold. Older ones are then ignored. */
const FORMAT = 'modbuild-cache-2'

function seal(body: Uint8Array): string {
  return `${FORMAT} ${hashOf(body)}\n`
}

/** JSON under a line with the format and a hash. A file that is missing, old or damaged reads as `undefined`. */
export function readSealed<Content>(path: string): Content | undefined {
  try {
    const bytes = readFileSync(path)
    const start = bytes.indexOf('\n') + 1
    const body = bytes.subarray(start)
    return bytes.toString('latin1', 0, start) === seal(body)
      ? JSON.parse(body.toString(isAscii(body) ? 'latin1' : 'utf8'))
      : undefined
  } catch {
    return undefined
  }
}

export function writeSealed(path: string, content: unknown): void {
  const body = Buffer.from(JSON.stringify(content))
  replaceFile(path, (file: FileWriter): void => {
    file.write(Buffer.from(seal(body)))
    file.write(body)
  })
}
