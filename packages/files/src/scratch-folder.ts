import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const open = new Set<ScratchFolder>()

function removeAll(): void {
  for (const folder of open) folder.remove()
}

/** A new temporary folder. It is removed when the process exits, if not before. */
export class ScratchFolder {
  readonly path: string = mkdtempSync(join(tmpdir(), 'modbuild-'))

  constructor() {
    if (open.add(this).size === 1) process.on('exit', removeAll)
  }

  remove(): void {
    if (open.delete(this) && open.size === 0) process.off('exit', removeAll)
    rmSync(this.path, { recursive: true, force: true, maxRetries: 3 })
  }
}
