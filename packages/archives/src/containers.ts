import { join } from 'node:path'
import { type Disk, InputError, type Library, type Location, once } from '@modbuild/contract'
import { type GameProfile, splitResourceName } from '@modbuild/games'
import { readErf } from './erf-reader.ts'
import { filesBelow, findPathIn } from './find-path.ts'
import { type Bif, readBif, readKey } from './key-reader.ts'
import { diskSource } from './source.ts'
import { readVpp, type VppMember } from './vpp-reader.ts'
import { readZip, readZipMember, type ZipMember } from './zip-reader.ts'

/** A container is one place that holds resources. Nothing is read until a name is asked for. */
export interface Container extends Pick<Library, 'locate' | 'names'> {
  readonly format: 'folder' | 'erf' | 'key' | 'vpp' | 'zip'
  /** The path is absolute. */
  readonly path: string
}

/** This library knows what it is made of, for `doctor`. */
export interface LayeredLibrary extends Library {
  /** The strongest container comes first. */
  readonly containers: readonly Container[]
}

export function layeredLibrary(kind: string, id: string, containers: readonly Container[]): LayeredLibrary {
  const locate = (name: string): Location | undefined => {
    for (const container of containers) {
      const location = container.locate(name)
      if (location) return location
    }
    return undefined
  }
  const names = (): Iterable<string> => new Set(containers.flatMap((container) => [...container.names()]))
  return { kind, id, containers, locate, names }
}

export function folderContainer(path: string, disk: Disk): Container {
  return looseContainer(path, disk, () => disk.list(path))
}

/** Opens a folder with its subfolders, as NWN2 reads overrides, campaigns and modules. */
export function treeContainer(path: string, disk: Disk, { resourceTypes }: GameProfile): Container {
  const isResource = (name: string): boolean => resourceTypes.has(splitResourceName(name.toLowerCase()).extension)
  return looseContainer(path, disk, () => filesBelow(path, disk, isResource).reverse())
}

/** Of two files with one name, the later in `list` wins. */
function looseContainer(path: string, disk: Disk, list: () => readonly string[]): Container {
  const files = once(() => {
    const byName = new Map<string, string>()
    for (const file of list()) {
      const name = file.slice(file.lastIndexOf('/') + 1).toLowerCase()
      if (name.includes('.', 1)) byName.set(name, file)
    }
    return byName
  })
  return {
    format: 'folder',
    path,
    locate(name: string): Location | undefined {
      const file = files().get(name)
      if (file === undefined) return undefined
      const location = { path: join(path, file) }
      return disk.stat(location.path)?.isFolder === false ? location : undefined
    },
    names: (): Iterable<string> => files().keys(),
  }
}

/** Makes a container of an archive whose members are listed when first needed. The first member of a name wins. */
function archiveContainer<Member extends { readonly name: string; readonly offset: number; readonly size: number }>(
  { format, path }: Pick<Container, 'format' | 'path'>,
  list: () => readonly Member[],
  expand?: (member: Member) => Location['read'],
): Container {
  const members = once(() => {
    const byName = new Map<string, Member>()
    for (const member of list())
      if (!byName.has(member.name.toLowerCase())) byName.set(member.name.toLowerCase(), member)
    return byName
  })
  const locate = (name: string): Location | undefined => {
    const member = members().get(name)
    const read = member && expand?.(member)
    return member && { path, offset: member.offset, size: member.size, ...(read && { read }) }
  }
  return { format, path, locate, names: (): Iterable<string> => members().keys() }
}

export function erfContainer(path: string, disk: Disk, profile: GameProfile): Container {
  return archiveContainer({ format: 'erf', path }, () => readErf(diskSource(path, disk), profile).members)
}

export function vppContainer(path: string, disk: Disk): Container {
  const archive = once(() => readVpp(diskSource(path, disk)))
  const expand = (member: VppMember): Location['read'] =>
    archive().compressed ? () => archive().read(member) : undefined
  return archiveContainer({ format: 'vpp', path }, () => archive().members, expand)
}

/** A member is expanded each time that it is read. */
export function zipContainer(path: string, disk: Disk): Container {
  const source = once(() => diskSource(path, disk))
  const expand =
    (member: ZipMember): Location['read'] =>
    () =>
      readZipMember(source(), member)
  return archiveContainer({ format: 'zip', path }, () => readZip(source()), expand)
}

/**
 * Opens a KEY file. Its BIF files are looked for below each of `roots`. A resource in a missing or empty BIF has
 * a name and no location: dedicated servers leave out what only a client needs.
 */
export function keyContainer(path: string, roots: readonly string[], disk: Disk, profile: GameProfile): Container {
  const key = once(() => readKey(diskSource(path, disk), profile))
  const bifs = once(() => key().bifs.map((name) => once(() => openBif(findPathIn(roots, name, disk), disk))))
  return {
    format: 'key',
    path,
    locate(name: string): Location | undefined {
      const entry = key().find(name)
      const bif = entry && bifs()[entry.bif]()
      if (!entry || !bif) return undefined
      const found = entry.position < bif.count ? bif.entry(entry.position) : undefined
      if (!found || (found.size > 0 && found.type !== entry.type)) {
        const there = found ? `that one has type ${found.type}, not ${entry.type}` : `there are only ${bif.count}`
        const message = `${path} says that "${name}" is resource ${entry.position} here, but ${there}`
        const hint = 'The two files may come from different versions of the game.'
        throw new InputError('archive/corrupt', message, { file: bif.path, hint })
      }
      return { path: bif.path, offset: found.offset, size: found.size }
    },
    *names(): Iterable<string> {
      const { count, entry } = key()
      for (let index = 0; index < count; index++) yield entry(index).name
    },
  }
}

function openBif(path: string | undefined, disk: Disk): (Bif & { readonly path: string }) | undefined {
  if (path === undefined) return undefined
  const source = diskSource(path, disk)
  const bif = source.size === 0 ? undefined : readBif(source)
  return bif && bif.count > 0 ? { ...bif, path } : undefined
}
