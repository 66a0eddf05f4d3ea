import type { Comparison, Diagnostic, Plugin, Task, TaskContext } from '@modbuild/contract'
import type { GameText, NamedNumbers, TextLister } from '@modbuild/games'
import codes from '../codes.json' with { type: 'json' }
import { textFormat } from './format.ts'
import { formOf, parseTextFileName, patchedResource } from './names.ts'

const build: Task<NamedNumbers | undefined> = {
  name: 'build',
  run: async (context: TaskContext, resource: string): Promise<NamedNumbers | undefined> =>
    (await import('./build.ts')).buildTextFile(context, resource),
}

/** Gives the named strings of all of a target's talk tables. */
const names: Task<NamedNumbers | undefined> = {
  name: 'names',
  async run(context: TaskContext): Promise<NamedNumbers | undefined> {
    const tables: NamedNumbers[] = []
    for (const resource of context.list('tlk')) {
      const mayHaveNames = (path: string): boolean =>
        (patchedResource(path) ?? parseTextFileName(path)) !== undefined && formOf(path) !== 'binary'
      const table = context.sources(resource).some(mayHaveNames) && (await context.get(build, resource))
      if (table) tables.push(table)
    }
    return tables[0] && { space: tables[0].space, names: tables.flatMap((table: NamedNumbers) => table.names) }
  },
}

const texts: TextLister = {
  accepts: (resource: string): boolean => resource.endsWith('.tlk'),
  task: {
    name: 'texts',
    run: async (context: TaskContext, resource: string): Promise<GameText[] | undefined> =>
      (await import('./build.ts')).listTexts(context, resource),
  },
}

/** Builds talk tables and sound sets from JSON, YAML, XML and sheets, and checks binary ones. */
export function tlkPlugin(): Plugin {
  const claim = (fileName: string): string | undefined =>
    patchedResource(fileName) ?? parseTextFileName(fileName)?.resource
  return {
    name: 'tlk',
    version: '2',
    codes,
    rules: [{ claim, task: build, gathers: true }],
    tasks: [names, texts.task],
    provides: { texts },
    comparison: {
      extension: '.tlk',
      check: async (...parts: Parameters<Comparison['check']>): Promise<Diagnostic[]> =>
        (await import('./translations.ts')).checkTranslations(...parts),
    },
    formats: [textFormat],
  }
}
