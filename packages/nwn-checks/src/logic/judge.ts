import { DEFINES, type LinkContext, nearest, once, type Problem, suggesting } from '@modbuild/contract'
import type { Kind } from '../kinds.ts'
import type { ModuleLinks } from '../module-links.ts'
import { type Extent, extentOf } from '../tables/review.ts'
import { Tags } from './tags.ts'
import { judgeVariable } from './variables.ts'

const JOURNAL = 'module.jrl'
/** How many entries a hint lists. */
const MOST_LISTED = 12

/** Gives the kind under which `refs` lists a name of the game's logic, and nothing for any other name. */
export function logicKindOf(kind: Kind): string | undefined {
  if (/^((item|waypoint|link|key) )?tag$/.test(kind)) return 'tag'
  return /^(quest|quest entry|column|\w+ variable)$/.test(kind) ? kind : undefined
}

/** An entry is known as `quest:10`, and a column as `feat.2da:Label`. */
function split(name: string, at: number): [owner: string, part: string] {
  return [name.slice(0, at), name.slice(at + 1)]
}

/** Judges tags, quests, columns and variables. */
export class LogicJudge {
  readonly #context: LinkContext
  readonly #links: ModuleLinks
  readonly #extents = new Map<string, Extent | null>()
  readonly tags: Tags

  constructor(context: LinkContext, links: ModuleLinks) {
    this.#context = context
    this.#links = links
    this.tags = new Tags(context, links)
  }

  async prepare(kind: Kind): Promise<void> {
    for (const name of kind === 'column' ? this.#context.names(kind) : []) {
      const [table] = split(name, name.indexOf(':'))
      if (!this.#extents.has(table)) this.#extents.set(table, await extentOf(this.#context, table))
    }
  }

  judge(kind: Kind, name: string): Problem | undefined {
    if (kind === 'column') return this.#column(...split(name, name.indexOf(':')))
    if (kind.endsWith(' variable')) return judgeVariable(this.#context, kind, name)
    // Anything less than a module is made to be joined with objects and quests that are not here.
    if (!this.#links.isModule) return undefined
    if (logicKindOf(kind) === 'tag') return this.tags.judge(kind, name)
    if (!this.#knowsJournal()) return undefined
    return kind === 'quest' ? this.#quest(name) : this.#entry(...split(name, name.lastIndexOf(':')))
  }

  readonly #knowsJournal = once((): boolean => {
    const { libraries, sourceOf } = this.#context
    if (libraries.some((library) => library.kind === 'hak' && library.locate(JOURNAL))) return false
    const source = sourceOf(JOURNAL)
    return source ? !source.hasFailed : this.#links.absentHaks.length === 0
  })

  #questNamed(name: string): string | undefined {
    const quests = this.#context.names(`${DEFINES}quest`)
    return quests.has(name) ? name : [...quests].find((quest) => quest.toLowerCase() === name.toLowerCase())
  }

  #quest(name: string): Problem | undefined {
    if (this.#questNamed(name) !== undefined) return undefined
    const match = nearest(name, this.#context.names(`${DEFINES}quest`))
    return {
      code: 'link/no-quest',
      message: `The journal has no quest with the tag "${name}".`,
      ...suggesting(name, match),
    }
  }

  #entry(name: string, id: string): Problem | undefined {
    const quest = this.#questNamed(name)
    const entries = this.#context.names(`${DEFINES}quest entry`)
    // The use of the quest reports that fault, and once is enough.
    if (quest === undefined || entries.has(`${quest}:${id}`)) return undefined
    const ids = [...entries].flatMap((entry) => (entry.startsWith(`${quest}:`) ? entry.slice(quest.length + 1) : []))
    const hint = ids.length > 0 && ids.length <= MOST_LISTED ? `It has ${ids.join(', ')}.` : undefined
    return { code: 'link/no-quest', message: `The quest "${name}" has no entry ${id}.`, hint }
  }

  #column(table: string, column: string): Problem | undefined {
    const names = this.#extents.get(table)?.names
    if (!names || names.includes(column.toLowerCase())) return undefined
    const { absentHaks } = this.#links
    // A hak may have a wider copy of one of the game's tables.
    if (absentHaks.length > 0 && !this.#context.sourceOf(table)) {
      absentHaks.forEach(this.#context.skip)
      return undefined
    }
    return {
      code: 'link/no-column',
      message: `${table} has no column "${column}".`,
      ...suggesting(column, nearest(column, names)),
    }
  }
}
