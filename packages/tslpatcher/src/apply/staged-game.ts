import { bufferSource, erfTag, readErf, readErfMember, writeErf, writeRim } from '@modbuild/archives'
import { fileNameOf, InputError, once } from '@modbuild/contract'
import { type GameProfile, inFile } from '@modbuild/games'
import { type FileOperation, isArchive, targetOf } from '../instructions/model.ts'
import { partsOfModule } from '../places.ts'

/** A file's content, which is read only when it is needed. */
export type Bytes = () => Buffer

/** Gives a file by its path in the game's folder, which is in lower case and has `/`. */
export type GameFolder = (place: string) => Bytes | undefined

export interface StagedFile {
  readonly read: Bytes
  /** It was made from the file that the game has at this place, so nothing of that is lost. */
  readonly isPatched: boolean
}

type Spot = Pick<FileOperation, 'destination' | 'name' | 'place'>

/** A game as installers have changed it so far. Nothing is written to the disk. */
export class StagedGame {
  readonly #folder: GameFolder
  readonly #profile: GameProfile
  readonly #files = new Map<string, StagedFile>()
  readonly #archives = new Map<string, Map<string, Bytes>>()

  constructor(folder: GameFolder, profile: GameProfile) {
    this.#folder = folder
    this.#profile = profile
  }

  /** Holds each file that has changed, by its place. */
  get files(): ReadonlyMap<string, StagedFile> {
    return this.#files
  }

  get(spot: Spot): Bytes | undefined {
    return isArchive(spot.destination) ? this.#members(spot).get(spot.name.toLowerCase()) : this.#file(targetOf(spot))
  }

  put(spot: Spot, read: Bytes, isPatched: boolean): void {
    if (!isArchive(spot.destination)) {
      const place = targetOf(spot)
      this.#archives.delete(place)
      this.#files.set(place, { read, isPatched: isPatched && this.#files.get(place)?.isPatched !== false })
      return
    }
    const place = spot.destination.toLowerCase()
    const members = this.#members(spot).set(spot.name.toLowerCase(), read)
    const pack = (): Buffer => inFile(place, () => packArchive(place, members, this.#profile))
    this.#files.set(place, { read: once(pack), isPatched: this.#files.get(place)?.isPatched ?? true })
  }

  #file(place: string): Bytes | undefined {
    return this.#files.get(place)?.read ?? this.#folder(place)
  }

  /** The game has most modules only in parts, and a `.mod` takes the place of them all. */
  #members({ destination, place: at }: Spot): Map<string, Bytes> {
    const place = destination.toLowerCase()
    const known = this.#archives.get(place)
    if (known) return known
    const parts = this.#file(place) ? [place] : partsOfModule(place).filter((part) => this.#file(part))
    if (parts.length === 0) {
      const hint =
        'Check the name of the folder that the source lies in. A new module must be listed in "installer.create".'
      throw new InputError('installer/not-in-game', `The game has no ${destination}`, { ...at, hint })
    }
    const members = new Map<string, Bytes>()
    for (const part of parts) {
      const source = bufferSource((this.#file(part) as Bytes)(), part)
      for (const member of inFile(part, () => readErf(source, this.#profile)).members) {
        if (!members.has(member.name)) members.set(member.name, () => readErfMember(source, member))
      }
    }
    this.#archives.set(place, members)
    return members
  }
}

export function packArchive(place: string, members: ReadonlyMap<string, Bytes>, profile: GameProfile): Buffer {
  const resources = Array.from(members, ([name, read]) => {
    const bytes = read()
    return { name, size: bytes.length, bytes }
  })
  const pieces: Uint8Array[] = []
  const write = (bytes: Uint8Array): void => void pieces.push(bytes)
  const sink = { write, copy: ({ bytes }: (typeof resources)[number]): void => write(bytes) }
  if (place.endsWith('.rim')) writeRim(resources, profile, sink)
  else writeErf(erfTag(fileNameOf(place)), resources, profile, sink)
  return Buffer.concat(pieces)
}
