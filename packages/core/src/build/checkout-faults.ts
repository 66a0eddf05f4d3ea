// Sources can be right on their author's machine, and still be missing from a clone on another.
import { dirname, join, resolve } from 'node:path'
import { type Diagnostic, portableName, SourceText } from '@modbuild/contract'
import { findGitRoot, listingDigest, projectPath, type RecordingDisk } from '@modbuild/files'

export const SUBMODULES_FILE = '.gitmodules'

/** Warns of each source, or folder of sources, whose name Windows keeps for a device. */
export function reportDeviceNames(sources: readonly string[]): Diagnostic[] {
  const found = new Map<string, Diagnostic>()
  for (const file of sources) {
    const parts = file.split('/')
    const index = parts.findIndex((part) => portableName(part) !== part)
    if (index < 0) continue
    const [name, path] = [parts[index], parts.slice(0, index + 1).join('/')]
    const message = `Windows keeps the name "${name}" for a device, so git cannot check this file out there.`
    const hint =
      path === file
        ? `Rename it, and whatever refers to it. If the resource must keep its name, call the file "${portableName(name)}".`
        : `Rename the folder ${path}.`
    if (!found.has(path)) found.set(path, { severity: 'warning', code: 'source/device-name', message, hint, file })
  }
  return [...found.values()]
}

/** Warns of each submodule that was not fetched, among the folders that `disk` has listed in the search for sources. */
export function reportEmptySubmodules(
  root: string,
  disk: RecordingDisk,
  isExcluded: (path: string) => boolean,
): Diagnostic[] {
  const emptyListing = listingDigest('', [])
  const emptyFolders = [...disk.listings].flatMap(([folder, listing]) => (listing === emptyListing ? folder : []))
  return emptyFolders.flatMap((folder): Diagnostic | [] => {
    const path = projectPath(root, folder)
    const list = join(findGitRoot(folder) ?? root, SUBMODULES_FILE)
    if (isExcluded(path) || isExcluded(`${path}/*`) || disk.stat(list)?.isFolder !== false) return []
    const source = SourceText.of(disk.read({ path: list }))
    const entry = [...source.text.matchAll(/(?<=^[ \t]*path[ \t]*=[ \t]*"?)[^\s"][^"\r\n]*/gim)].find(
      ([named]) => resolve(dirname(list), named.trim()) === folder,
    )
    if (!entry) return []
    return {
      severity: 'warning',
      code: 'source/empty-submodule',
      message: `The submodule ${path} has not been fetched, so any sources in it are missing from the build.`,
      hint: 'Run "git submodule update --init --recursive". In GitHub Actions, give the checkout "submodules: recursive".',
      file: projectPath(root, list),
      ...source.framedPlace(entry.index, entry[0].trim().length),
    }
  })
}
