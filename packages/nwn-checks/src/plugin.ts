import type { Fact, LinkContext, Place, Plugin, Settings, SourceFile } from '@modbuild/contract'
import codes from '../codes.json' with { type: 'json' }

/** The rules were tried on these alone. */
export function isChecked(game: unknown): boolean {
  return game === undefined || game === 'nwn-ee' || game === 'nwn'
}

/** Whether the names in the game's GFF files are known. */
export function isScanned(game: unknown): boolean {
  return isChecked(game) || game === 'nwn2'
}

let scanning: Promise<typeof import('./gff/scan.ts')> | undefined

/** What a built GFF names, as one short string. The GFF plugin's tasks give it as their value. */
export async function scanGff(bytes: Uint8Array, resource: string, game?: string): Promise<string | undefined> {
  if (!isScanned(game)) return undefined
  scanning ??= import('./gff/scan.ts')
  return (await scanning).scan(bytes, resource)
}

/** Checks what the GFF files and tables of a Neverwinter Nights mod name. */
export function nwnChecksPlugin(): Plugin {
  return {
    name: 'nwn-checks',
    version: '1',
    codes,
    linker: {
      async check(context: LinkContext): Promise<void> {
        if (isScanned(context.settings.game)) await (await import('./check.ts')).check(context)
      },
      async place(file: SourceFile, clues: readonly string[], settings: Settings): Promise<Place[]> {
        return (await import('./gff/locate.ts')).followClues(file, clues, settings)
      },
      async uses(context: LinkContext, name?: string): Promise<Fact[]> {
        const named = isScanned(context.settings.game) ? await (await import('./uses.ts')).usesOf(context, name) : []
        return name === undefined ? named : [...named, ...(await import('./includes.ts')).includesOf(context, name)]
      },
    },
  }
}
