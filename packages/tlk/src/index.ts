// What other packages may use.
export { readTlk, writeTlk } from './binary.ts'
export { parseTextFileName } from './names.ts'
export { tlkPlugin } from './plugin.ts'
export { labelsOf, readSoundSet, type Sound } from './sounds/sound-set.ts'
export { ssfToXml, tlkToXml } from './xoreos.ts'
