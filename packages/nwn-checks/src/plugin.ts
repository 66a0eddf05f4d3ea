import type { Fact, LinkContext, Plugin, Resolver } from '@modbuild/contract'
import codes from '../codes.json' with { type: 'json' }
import { lazyStandIns } from './data-index/lazy.cjs'
import { remedyFor } from './data-index/remedies.ts'
import { gffScanner } from './gff/scan.ts'
import { soundSetScanner } from './sounds/sound-sets.ts'
import { structureScanner } from './structure/scanner.ts'
import { tilesetRule } from './tileset.ts'

/** Checks what the GFF files, sound sets and tables of a Neverwinter Nights mod name, and the line ends of tilesets. */
export function nwnChecksPlugin(): Plugin {
  return {
    name: 'nwn-checks',
    version: '5',
    codes,
    rules: [tilesetRule],
    scanners: [gffScanner, structureScanner, soundSetScanner],
    withStandIns: lazyStandIns,
    linker: {
      remedy: remedyFor,
      resolver: async (context: LinkContext): Promise<Resolver> => (await import('./judge.ts')).judgeOf(context),
      check: async (context: LinkContext): Promise<void> => (await import('./check.ts')).check(context),
      uses: async (context: LinkContext, name?: string): Promise<Fact[]> =>
        (await import('./tables/check.ts')).usesInTables(context, name),
    },
  }
}
