// What other packages may use.
export { readTlk, writeTlk } from './binary.ts'
export { tlkPlugin } from './plugin.ts'
export { labelsOf } from './sounds/labels.ts'
export { readSoundSet } from './sounds/sound-set.ts'
export { ssfToXml, tlkToXml } from './xoreos.ts'
