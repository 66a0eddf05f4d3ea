import { basename, dirname, extname } from 'node:path'
import { folderContainer, layeredLibrary } from '@modbuild/archives/containers'
import { openGameData } from '@modbuild/archives/game-data'
import { plainDisk } from '@modbuild/archives/plain-disk'
import { readLocation } from '@modbuild/core/files/disk'
import { describeModel, describePackets, modelToGlb, modelToPng, readModel, readPackets } from '@modbuild/models'
import { checkEnding } from '@modbuild/models/check-structure'
import { isPacketFile } from '@modbuild/models/nwn2/read-packets'
import { PACKETS_NAME } from '@modbuild/models/plugin'
import type { Facts, FormatOptions } from './formats.ts'

export function describeModelFile({ path, bytes }: { path: string; bytes: Buffer }, { warn }: FormatOptions): Facts {
  const ending = extname(path).toLowerCase()
  const extension = ending.slice(1)
  if (PACKETS_NAME.test(ending)) return describePackets(readPackets(bytes, extension), extension)
  if (isPacketFile(bytes)) {
    const file = readPackets(bytes, 'mdb')
    return describePackets(file, file.packets.some(({ type }) => type === 'TRWH') ? 'trn' : 'mdb')
  }
  const model = readModel(bytes, extension)
  for (const finding of checkEnding(model)) warn(finding)
  return describeModel(model, extension)
}

/** Walkmeshes and textures come from beside the input, and then from the game data. */
export function convertModelFile(bytes: Buffer, from: string, to: string, options: FormatOptions): Promise<Uint8Array> {
  const { path, gameData = [], game = PACKETS_NAME.test(from) ? 'nwn2' : 'nwn-ee', warn } = options
  const beside = path === undefined ? [] : [folderContainer(dirname(path), plainDisk)]
  const rest = openGameData(gameData, plainDisk, { game }).flatMap(({ containers }) => containers)
  const library = layeredLibrary('game', 'game', [...beside, ...rest])
  const find = (name: string): { path: string; bytes: Buffer } | undefined => {
    const location = library.locate(name)
    if (!location) return undefined
    const isLoose = basename(location.path).toLowerCase() === name
    return { path: isLoose ? location.path : `game:${name}`, bytes: readLocation(location, location.path) }
  }
  return (to.endsWith('.glb') ? modelToGlb : modelToPng)(bytes, from, { find, warn })
}
