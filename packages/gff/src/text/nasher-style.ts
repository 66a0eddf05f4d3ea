import { type ByteString, roundDecimals } from '@modbuild/io'
import type { Gff, GffField, GffStruct } from '../model.ts'
import type { TextOptions } from '../options.ts'

/** The toolset changes one root field of these file types whenever it saves, so nasher leaves that field out. */
const NOISE: Readonly<Record<ByteString, string | undefined>> = { 'ARE ': 'Version', 'IFO ': 'Mod_ID' }

export function droppedLabel(fileType: ByteString, { nasherDecimals }: TextOptions): string | undefined {
  return nasherDecimals === undefined ? undefined : NOISE[fileType]
}

export function rootToPrint({ fileType, root }: Gff, options: TextOptions): GffStruct {
  const dropped = droppedLabel(fileType, options)
  return { id: root.id, fields: root.fields.filter(({ label }: GffField): boolean => label !== dropped) }
}

/** The toolset flips a half turn between π and −π, and nasher settles on the first. */
export function isAngle(label: string): boolean {
  return label === 'Bearing' || label === 'Orientation'
}

export function roundAsNasher(value: number, label: string, decimals: number): number {
  const rounded = roundDecimals(value, decimals)
  return isAngle(label) && rounded === roundDecimals(-Math.PI, decimals) ? -rounded : rounded
}
