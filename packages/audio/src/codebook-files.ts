import { basename } from 'node:path'
import { RecordingDisk } from '@modbuild/files'
import { codebookPaths } from './codebook-paths.ts'
import type { CodebookFile } from './sound.ts'

/** Reads codebook files outside a build. A string is a file, or a folder of them. */
export function readCodebooks(given: readonly (string | Uint8Array)[]): CodebookFile[] {
  const disk = new RecordingDisk()
  return given.flatMap((one: string | Uint8Array, index: number): CodebookFile[] =>
    typeof one === 'string'
      ? codebookPaths([one], disk).map(
          (path: string): CodebookFile => ({ name: basename(path), bytes: disk.read({ path }) }),
        )
      : [{ name: `codebook file ${index + 1}`, bytes: one }],
  )
}
