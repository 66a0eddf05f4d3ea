import type { LinkContext, LinkedSource } from '@modbuild/contract'
import type { GffSettings } from '@modbuild/gff'
import type { Mention, Spot } from '../mentions.ts'
import { locateInGff } from './locate.ts'

/** What a source names, packed, if it is a GFF. */
export function packedOf({ task, value }: LinkedSource): string | undefined {
  return typeof value === 'string' && task.startsWith('gff/') ? value : undefined
}

/** A file is read for its lines only when it or what is wanted of it has changed. */
export function spotsOf(context: LinkContext, source: LinkedSource, wanted: readonly Mention[]): Promise<Spot[]> {
  const file = context.read(source.paths[0])
  const { game, encoding, lenient } = context.settings as GffSettings
  const key = JSON.stringify(['fields', file.path, file.hash, wanted])
  return context.remember(key, (): Spot[] => locateInGff(file, source.name, wanted, { game, encoding, lenient }))
}
