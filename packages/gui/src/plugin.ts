import { type Facts, type Format, fileNameOf, type Plugin, type Task, type TaskContext } from '@modbuild/contract'
import { type GameId, gameProfile } from '@modbuild/games'
import codes from '../codes.json' with { type: 'json' }

/** This format takes any `.xml`, so it belongs after the formats that have XML as their text form. */
const guiFormat: Format = {
  hasName: (name: string): boolean => name.endsWith('.xml'),
  describe: async ({ bytes }, { warn }): Promise<Facts> => (await import('./tasks.ts')).inspectScreen(bytes, warn),
}

const names: Task<string[]> = {
  name: 'names',
  run: async (context: TaskContext, path: string): Promise<string[]> =>
    (await import('./tasks.ts')).runNames(context, path),
}

const check: Task<void> = {
  name: 'check',
  async run(context: TaskContext, path: string): Promise<void> {
    context.emitFile(fileNameOf(path), path)
    if (!gameProfile(context.setting<GameId>('game')).features.screens) return
    await (await import('./tasks.ts')).runScreen(context, path, names)
  },
}

/** Packs `.xml` files as they are, and checks those that are screens of Neverwinter Nights 2. */
export function guiPlugin(): Plugin {
  const claim = (fileName: string): string | undefined => (fileName.endsWith('.xml') ? fileName : undefined)
  return { name: 'gui', version: '1', codes, rules: [{ claim, task: check }], tasks: [names], formats: [guiFormat] }
}
