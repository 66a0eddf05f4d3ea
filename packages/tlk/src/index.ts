// What other packages may use.
export { readTlk, writeTlk } from './binary.ts'
export { tlkPlugin } from './plugin.ts'
export { labelsOf, readSoundSet } from './sounds/sound-set.ts'
export { ssfToXml, tlkToXml } from './xoreos.ts'
