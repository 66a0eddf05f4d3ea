// What other packages may use.
export { extendTlk, readTlk, tlkSize, writeTlk } from './binary.ts'
export { type PatchedParts, patchedSoundSet, patchedTalkTable } from './changes/build.ts'
export type { TlkEntry } from './model.ts'
export { formOf, patchedResource } from './names.ts'
export { tlkPlugin } from './plugin.ts'
export type { SourceEntry } from './read-source.ts'
export { labelsOf, readSoundSet, writeSoundSet } from './sounds/sound-set.ts'
export { ssfToXml, tlkToXml } from './xoreos.ts'
