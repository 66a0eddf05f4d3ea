import { completed, type Diagnostic, isStale } from '@modbuild/contract'
import { FileChecks, type Host, type Workspace } from '@modbuild/workspace'
import { type ModKey, unlessBroken, viewOf, workspaceOf } from '../mod-key.ts'
import { type BufferChanges, type ModService, serveMods } from './channel.ts'

/** The name and the absolute path of each file that a target's tasks have made, by target. */
export type Generated = ReadonlyMap<string, ReadonlyMap<string, string>>

const MAX_TRIES = 3

/** Builds single files as they are typed. It has a thread of its own, so a check of the whole mod never delays it. */
export class OpenFiles implements ModService {
  readonly #workspace: Workspace
  #checks: FileChecks | undefined

  constructor(key: ModKey, host: Host) {
    this.#workspace = workspaceOf(key, host)
  }

  update(changes: BufferChanges): void {
    for (const [path, bytes] of changes) this.#workspace.setBuffer(path, bytes)
  }

  /** What building a file finds in it. `user` is a source that is built with it, which may find more there. */
  check(file: string, user?: string): Promise<{ findings: Diagnostic[]; generated: Generated } | undefined> {
    return this.#withChecks(async (checks: FileChecks) => {
      const found = await checks.findings(user === undefined ? [file] : [file, user], this.#workspace.setup.strict)
      const generated = new Map(Array.from(checks.view.scopes, ([name, scope]) => [name, scope.generated]))
      return { findings: found.filter((finding) => finding.file === file).map(completed), generated }
    })
  }

  async close(): Promise<void> {
    await this.#workspace.close()
    this.#checks?.close()
  }

  #withChecks<Value>(work: (checks: FileChecks) => Promise<Value>): Promise<Value | undefined> {
    return this.#workspace.inTurn(async (): Promise<Value | undefined> => {
      for (let tries = 0; tries < MAX_TRIES; tries++) {
        const view = await viewOf(this.#workspace, this.#checks?.view)
        if (!view) break
        if (this.#checks?.view !== view) {
          this.#checks?.close()
          this.#checks = new FileChecks(view)
        }
        try {
          return await unlessBroken(() => work(this.#checks as FileChecks))
        } catch (error) {
          if (!isStale(error)) throw error
        }
      }
      return undefined
    })
  }
}

export function serveOpenFiles(host: Host): void {
  serveMods((key: ModKey): ModService => new OpenFiles(key, host))
}
