import { isInputError } from '@modbuild/contract'
import type { GameProfile } from '@modbuild/games'
import { readErf } from './erf-reader.ts'
import { plainDisk } from './plain-disk.ts'
import { diskSource } from './source.ts'

/** The toolset puts these into every module, so sharing them says nothing. */
const COMMON_NAME = /^(module\.(ifo|jrl)|repute\.fac|\w+pal(cus|std)\.itp)$/

/** Whether two lists of resources plainly belong to different mods: each has names of its own, and they share none. */
export function areOtherMods(some: Iterable<string>, others: Iterable<string>): boolean {
  // A module may be published with its scripts compiled and nothing else.
  const telling = (names: Iterable<string>): string[] =>
    [...names].filter((name) => !COMMON_NAME.test(name)).map((name) => name.replace(/\.ncs$/, '.nss'))
  const [known, rest] = [new Set(telling(some)), telling(others)]
  return known.size > 0 && rest.length > 0 && !rest.some((name) => known.has(name))
}

/** Whether the file is an ERF or a RIM that holds another mod than the one with these resources. */
export function holdsOtherMod(path: string, names: Iterable<string>, profile: GameProfile): boolean {
  try {
    const { members } = readErf(diskSource(path, plainDisk), profile)
    return areOtherMods(
      names,
      members.map(({ name }) => name),
    )
  } catch (error) {
    if (isInputError(error)) return false
    throw error
  }
}
