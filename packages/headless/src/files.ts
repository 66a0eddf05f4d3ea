import type { SourceFile, TaskContext } from '@modbuild/contract'
import { TALK_TABLE, talkTableOf } from './plugin.ts'

/** Where a world finds the mod and the game. Names are in lower case, with their extensions. */
export interface Files {
  /** A script's source. */
  source(name: string): SourceFile | undefined
  /** What the game would load for each name. A GFF file may still be in a text form, which its path then shows. */
  resources(names: readonly string[]): (SourceFile | undefined)[]
  /** The name of the mod's talk table, for when no `module.ifo` gives one. */
  ownTalkTable?(): string | undefined
}

class Pending extends Error {
  readonly names: readonly string[]

  constructor(names: readonly string[]) {
    super(`${names[0]} is not built yet.`)
    this.names = names
  }
}

/** Whether an error only means that the work must start again once a resource has been built. */
export function isPending(error: unknown): boolean {
  return pendingOf(error) !== undefined
}

function pendingOf(error: unknown): Pending | undefined {
  return error instanceof Pending ? error : error instanceof Error ? pendingOf(error.cause) : undefined
}

/** A task's view of its target. The task comes to depend on just the files that scripts turn out to ask for. */
export class TaskFiles implements Files {
  readonly #context: TaskContext
  readonly #built = new Map<string, SourceFile | undefined>()
  #usedTalkTable: string | undefined

  constructor(context: TaskContext) {
    this.#context = context
  }

  source(name: string): SourceFile | undefined {
    const path = this.#context.find(name)
    return path === undefined ? undefined : this.#context.read(path)
  }

  resources(names: readonly string[]): (SourceFile | undefined)[] {
    const missing = names.filter((name) => !this.#built.has(name) && this.#context.find(name) !== undefined)
    if (missing.length > 0) throw new Pending(missing)
    return names.map((name) => this.#built.get(name))
  }

  ownTalkTable(): string | undefined {
    return talkTableOf(this.#context) ?? this.#usedTalkTable
  }

  /** A hak has no `module.ifo` to name its talk table, which is built by a target that it uses. */
  async findUsedTalkTable(): Promise<void> {
    for (const target of this.#context.setting<string[]>('uses') ?? []) {
      this.#usedTalkTable ??= (await this.#context.get(TALK_TABLE, '', target)) ?? undefined
    }
  }

  /** A script cannot wait for a resource to be built, so `work` is started again after each one that it asks for. */
  async attempt<Result>(work: () => Result): Promise<Result> {
    for (;;) {
      try {
        return work()
      } catch (error) {
        const pending = pendingOf(error)
        if (!pending) throw error
        for (const name of pending.names) this.#built.set(name, await this.#context.resource(name))
      }
    }
  }
}
