import { crc32 } from 'node:zlib'
import { once } from '@modbuild/contract'

// A GDA stores only a hash of each column's name. These are common names; any other is shown as `[hash]`.
const COMMON_NAMES = `ID Label Name NameStrRef Description DescStrRef StrRef StringId TooltipStrRef Comment Icon IconName
  Type Script Tag Resource ResRef Template Worksheet PackageIDForAI Level MinLevel MaxLevel Value Cost Cooldown Range
  Duration Flags Slots Effect Ability AbilityType Class Race Gender Area AreaListName Model ModelName ModelType
  ModelVariation DefaultMaterial Material MaterialType TintFile Apr Scale Speed Weight Power Sound Animation`

const namesByHash = once((): Map<number, string> => {
  const numbered = [...'123456789'].flatMap((digit: string): string[] => [`Prop${digit}`, `Prop${digit}Value`])
  const names = [...COMMON_NAMES.split(/\s+/), ...numbered]
  return new Map(names.map((name: string): [number, string] => [columnHash(name), name]))
})

export function columnHash(name: string): number {
  const stated = /^\[(\d{1,10})\]$/.exec(name)
  return stated ? Number(stated[1]) >>> 0 : crc32(Buffer.from(name.toLowerCase(), 'utf16le'))
}

export function columnName(hash: number): string {
  return namesByHash().get(hash) ?? `[${hash}]`
}
