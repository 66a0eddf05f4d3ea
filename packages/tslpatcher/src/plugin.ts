import type { Library, LibraryHost, LinkContext, Plugin, TargetFormat, Task, TaskContext } from '@modbuild/contract'
import codes from '../codes.json' with { type: 'json' }
import { gameFiles } from './game-files.ts'
import { folderOf, OWN_FILES } from './places.ts'

export const INSTALLER_FORMAT = 'tslpatcher'

/** Such a file is no resource of the game, so the installer's task takes it from its source. */
const ownFile: Task<void> = { name: 'own-file', shared: true, run: (): void => {} }

const installer: TargetFormat = {
  name: INSTALLER_FORMAT,
  folderOf,
  rules: [{ claim: (name: string): string | undefined => OWN_FILES.find((own) => own === name), task: ownFile }],
  task: {
    name: 'installer',
    run: async (context: TaskContext, target: string): Promise<void> =>
      (await import('./build/installer.ts')).buildInstaller(context, target),
  },
}

/** Writes and checks the instructions for KotOR's installers, TSLPatcher and HoloPatcher. */
export function tslpatcherPlugin(): Plugin {
  return {
    name: 'tslpatcher',
    version: '1',
    codes,
    targetFormats: [installer],
    libraries: (host: LibraryHost): Library[] =>
      host.settings.format === INSTALLER_FORMAT || host.source('dialog.tlk') ? [gameFiles(host)] : [],
    linker: {
      async check(context: LinkContext): Promise<void> {
        const mayBeInstaller = /tslpatchdata\/$/i.test(context.target.out ?? '') || context.sourceOf('changes.ini')
        if (mayBeInstaller) (await import('./check-target.ts')).checkTarget(context)
      },
    },
  }
}
