import { fileNameOf, type TaskContext } from '@modbuild/contract'
import { type GameId, gameProfile, referToTexture, splitResourceName } from '@modbuild/games'
import { attempt } from '../attempt.ts'
import { MAX_FINDINGS } from '../limits.ts'
import { checkPackets } from './check.ts'
import { usesOfPackets } from './describe.ts'
import { readPackets } from './read-packets.ts'

/** The file is packed as it is whatever is found in it. The Witcher has `.mdb` files too, of another kind. */
export function runPackets(context: TaskContext, path: string): void {
  const fileName = fileNameOf(path)
  context.emitFile(fileName, path)
  if (!gameProfile(context.setting<GameId>('game')).features.packetModels) return
  const { resref: stem, extension } = splitResourceName(fileName)
  const { bytes } = context.read(path)
  const file = attempt(
    () => readPackets(bytes, extension),
    (problem) => context.report(problem),
  )
  if (!file) return
  for (const finding of [...checkPackets(file, stem, extension)].slice(0, MAX_FINDINGS)) context.report(finding)
  const { textures, skeletons } = usesOfPackets(file)
  const isName = (name: string): boolean => !name.includes('.')
  const exists = (name: string): boolean => context.find(name) !== undefined
  for (const texture of textures.filter(isName).map((name) => name.toLowerCase())) {
    // Nearly all of this game's textures are DDS, so a missing one is reported as that.
    if (exists(`${texture}.tga`)) referToTexture(context, texture, {})
    else context.refer({ kind: 'resource', name: `${texture}.dds` })
  }
  for (const skeleton of skeletons.filter(isName)) {
    // A mesh holds the skeleton's own name, and some leave out the "_skel" that such files end in.
    const names = ['.gr2', '_skel.gr2'].map((ending) => skeleton.toLowerCase() + ending)
    context.refer({ kind: 'resource', name: names.find(exists) ?? names[0] })
  }
}
