import { basename } from 'node:path'
import { findHaks, findPath, findPathIn, findUserFolder, plainDisk } from '@modbuild/archives'
import type { NwsyncConfig } from '@modbuild/config'
import type { Diagnostic } from '@modbuild/contract'
import { type NwsyncContent, nwsyncContent } from './nwsync/content.ts'
import type { StagedBuild, StagedOutput } from './staged-build.ts'

/** What the module needs comes from this release, else from the config's `haks`, else from the game's folders. */
export function contentToServe(
  { project, targets }: StagedBuild,
  outputs: readonly StagedOutput[],
  { withModule, uuid }: NwsyncConfig,
): NwsyncContent {
  const { root, settings } = project
  const userDir = settings.userDir as string | undefined
  const installs = settings.gameData as readonly string[]
  const places = { userDir, installs, root }
  const configured = findHaks(
    targets.flatMap((target) => (target.settings.haks ?? []) as readonly string[]),
    places,
    plainDisk,
  )
  const tableFolders = [
    findUserFolder(userDir, 'tlk', plainDisk),
    ...installs.flatMap((install) => ['data/tlk', 'tlk'].map((folder) => findPath(install, folder, plainDisk))),
  ].flatMap((folder) => folder ?? [])
  const paths = outputs.map(({ path }) => path)
  const find = (fileName: string): string | undefined =>
    [...paths, ...configured].find((path) => path !== undefined && basename(path).toLowerCase() === fileName) ??
    (fileName.endsWith('.tlk')
      ? findPathIn(tableFolders, fileName, plainDisk)
      : findHaks([fileName], { userDir, installs }, plainDisk)[0])
  const content = nwsyncContent(paths, { withModule, uuid, encoding: settings.encoding as string | undefined, find })

  const modules = outputs.filter(({ payload }) => payload.module !== undefined)
  if (modules.length < 2) return content
  const several: Diagnostic = {
    severity: 'warning',
    code: 'nwsync/several-modules',
    message: `A manifest serves one module, so it is that of the target "${modules[0].target}".`,
    hint: 'To serve another, release its target alone.',
  }
  return { ...content, diagnostics: [...content.diagnostics, several] }
}
