import type { Plugin, Task, TaskContext } from '@modbuild/contract'
import type { GameText, KnownStrings, SaintsRowTraits, TextLister } from '@modbuild/games'
import codes from '../codes.json' with { type: 'json' }
import { leStringsFormat } from './format.ts'
import { EXTENSION, parseStringsName } from './names.ts'

/** All languages of a table are gathered under one name, such as `static.le_strings`, so that they can be compared. */
function claim(fileName: string): string | undefined {
  const name = parseStringsName(fileName)
  // A language in the name is enough, because existing tools call their XML plain `menu_us.xml`.
  const isSource = name && (name.isMarked || name.language !== undefined)
  return isSource ? name.table + EXTENSION : undefined
}

/** The Juiced Patch loads a `.cxt` file as it is, beside the tables. */
function claimLoose(fileName: string): string | undefined {
  const name = parseStringsName(fileName)
  return name?.form === 'cxt' && !name.isMarked ? fileName : undefined
}

const texts: TextLister = {
  accepts: (resource: string): boolean => resource.endsWith(EXTENSION),
  task: {
    name: 'texts',
    run: async (context: TaskContext, group: string): Promise<GameText[]> =>
      (await import('./tasks.ts')).listTexts(context, group),
  },
}

/** Builds string tables from JSON, YAML, CSV and XML, merged into the game's own. */
export function leStringsPlugin(traits: SaintsRowTraits): Plugin {
  const table: Task<void> = {
    name: 'table',
    run: async (context: TaskContext, group: string): Promise<void> =>
      (await import('./tasks.ts')).buildTable(context, group, traits),
  }
  const loose: Task<void> = {
    name: 'loose',
    run: async (context: TaskContext, path: string): Promise<void> =>
      (await import('./tasks.ts')).buildLooseTexts(context, path),
  }
  const known: Task<KnownStrings> = {
    name: 'known',
    run: async (context: TaskContext): Promise<KnownStrings> =>
      (await import('./tasks.ts')).knownStrings(context, traits),
  }
  return {
    name: 'le-strings',
    version: '1',
    codes,
    options: { ...traits },
    rules: [
      { claim: claimLoose, task: loose, isPlain: true },
      { claim, task: table, gathers: true },
    ],
    tasks: [known, texts.task],
    provides: { texts },
    formats: [leStringsFormat],
  }
}
