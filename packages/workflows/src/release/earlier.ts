import { basename, join, posix } from 'node:path'
import { diskSource, isZip, plainDisk } from '@modbuild/archives'
import { InputError, type Location } from '@modbuild/contract'
import { gameProfile } from '@modbuild/games'
import type { TableSettings } from '@modbuild/twoda'
import { extractZip } from '@modbuild/workspace'
import fastGlob from 'fast-glob'
import { outputName } from './changes.ts'
import { type Contents, describeContents } from './contents.ts'
import { MANIFEST_FILE, readManifest, SUMS_FILE } from './manifest.ts'
import { ARCHIVE_NAME, openOutput } from './resources.ts'

export interface Earlier {
  readonly outputs: readonly Contents[]
  /** It is a single archive, which says nothing of the other outputs. */
  readonly isPart?: boolean
}

/** Reads a release from its folder, manifest or zip, or from one archive. A zip is unpacked into `scratch`. */
export async function readEarlier(path: string, scratch: string, settings: TableSettings): Promise<Earlier> {
  const refuse = (message: string): Error =>
    new InputError('release/bad-earlier', message, {
      file: path,
      hint: "Give --since a release's folder, manifest or zip, an archive, or a git tag.",
    })
  let folder = path
  if (!plainDisk.stat(path)?.isFolder) {
    if (!isZip(diskSource(path, plainDisk))) {
      if (ARCHIVE_NAME.test(path) || /\.tlk$/i.test(path)) {
        return { outputs: [describeFile(path, basename(path), settings)], isPart: true }
      }
      const manifest = readManifest(path)
      if (!manifest) throw refuse('This is no release manifest, zip or archive.')
      return { outputs: manifest.outputs }
    }
    folder = scratch
    await extractZip(path, folder)
  }
  const outputs = describeFolder(folder, settings)
  if (outputs.length === 0) throw refuse('There is no release in it.')
  return { outputs }
}

/** The outputs that an earlier release can be compared with. */
export function counterparts({ outputs: [part], isPart }: Earlier, now: readonly Contents[]): readonly Contents[] {
  if (!isPart) return now
  const namesakes = now.filter((output) => outputName(output) === outputName(part))
  if (namesakes.length > 0) return namesakes
  const shared = now.map(({ resources }) => Object.keys(resources).filter((name) => name in part.resources).length)
  return [now[shared.indexOf(Math.max(...shared))]]
}

function describeFile(path: string, place: string, settings: TableSettings): Contents {
  return describeContents(place, openOutput(path, gameProfile(settings.game)), settings)
}

/** Describes a folder by its manifest, or else by its archives and loose files, however they are laid out. */
function describeFolder(folder: string, settings: TableSettings): readonly Contents[] {
  const files = fastGlob.sync('**', { cwd: folder, followSymbolicLinks: false, suppressErrors: true }).sort()
  const depth = (file: string): number => file.split('/').length
  const manifests = files.filter((file) => basename(file) === MANIFEST_FILE).sort((a, b) => depth(a) - depth(b))
  for (const file of manifests) {
    const manifest = readManifest(join(folder, file))
    if (manifest) return manifest.outputs
  }
  const loose = new Map<string, Map<string, Location>>()
  const outputs: Contents[] = []
  for (const file of files) {
    const [path, name, place] = [join(folder, file), basename(file), posix.dirname(file)]
    if (ARCHIVE_NAME.test(name) || /\.tlk$/i.test(name)) outputs.push(describeFile(path, file, settings))
    else if (name !== SUMS_FILE && !/\.zip$/i.test(name)) {
      loose.set(place, (loose.get(place) ?? new Map()).set(name.toLowerCase(), { path }))
    }
  }
  return [...outputs, ...Array.from(loose, ([place, resources]) => describeContents(place, resources, settings))]
}
