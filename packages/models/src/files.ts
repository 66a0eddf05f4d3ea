import { extname } from 'node:path'
import type { Facts, FormatContext } from '@modbuild/contract'
import { DEFAULT_GAME } from '@modbuild/games'
import { checkEnding } from './check-structure.ts'
import { checkGr2, describeGr2, readGr2 } from './gr2/read-gr2.ts'
import { GR2_NAME, GR2_START, MODEL_NAME, PACKETS_NAME, type Surroundings } from './model.ts'
import { describePackets } from './nwn2/describe.ts'
import { isPacketFile, readPackets } from './nwn2/read-packets.ts'
import { describeModel, readModel } from './read.ts'

export function describeModelFile({ path, bytes }: { path: string; bytes: Buffer }, { warn }: FormatContext): Facts {
  const ending = extname(path).toLowerCase()
  const extension = ending.slice(1)
  if (GR2_NAME.test(ending) || bytes.toString('latin1', 0, GR2_START.length) === GR2_START) {
    const file = readGr2(bytes)
    for (const finding of checkGr2(file)) warn(finding)
    return describeGr2(file)
  }
  if (PACKETS_NAME.test(ending)) return describePackets(readPackets(bytes, extension), extension)
  if (isPacketFile(bytes)) {
    const file = readPackets(bytes, 'mdb')
    return describePackets(file, file.packets.some(({ type }) => type === 'TRWH') ? 'trn' : 'mdb')
  }
  const model = readModel(bytes, extension)
  for (const finding of checkEnding(model)) warn(finding)
  return describeModel(model, extension)
}

/** Walkmeshes, skeletons and textures come from beside the input, and then from the game data. */
export function convertModelFile(bytes: Buffer, from: string, to: string, options: FormatContext): Promise<Uint8Array> {
  const { game = MODEL_NAME.test(from) ? DEFAULT_GAME : 'nwn2', warn } = options
  const find = options.nearby?.(game).read
  return convertModel(to.endsWith('.glb') ? 'glb' : 'png', bytes, from, { find, warn })
}

/** Each converter is large, so it is loaded only when it is needed. */
export async function convertModel(
  to: 'glb' | 'png',
  bytes: Uint8Array,
  name: string,
  around: Surroundings = {},
): Promise<Uint8Array> {
  if (to === 'glb') return (await import('./glb/glb.ts')).convertToGlb(bytes, name, around)
  return (await import('./picture/picture.ts')).convertToPng(bytes, name, around)
}
