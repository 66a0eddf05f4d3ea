import { type PackedResource, type Settings, unlessFaulty } from '@modbuild/contract'
import { profileOf } from '@modbuild/games'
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

/** Says whether the file is an ERF or a RIM that holds another mod than the one with these resources. */
export function isForeign(path: string, resources: readonly PackedResource[], settings: Settings): boolean {
  if (settings.replacesOtherMods) return false
  const erf = unlessFaulty(() => readErf(diskSource(path, plainDisk), profileOf(settings)))
  const namesOf = (files: readonly PackedResource[]): string[] => files.map(({ name }) => name)
  return areOtherMods(namesOf(resources), namesOf(erf?.members ?? []))
}
