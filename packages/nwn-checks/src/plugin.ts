import type { Fact, Library, LibraryHost, LinkContext, Plugin, Resolver } from '@modbuild/contract'
import { lazyHakList } from '@modbuild/gff'
import codes from '../codes.json' with { type: 'json' }
import { type HakListReader, withStandIns } from './data-index/open.ts'
import { remedyFor } from './data-index/remedies.ts'
import { gffScanner } from './gff/scan.ts'
import { soundSetScanner } from './sounds/sound-sets.ts'
import { structureScanner } from './structure/scanner.ts'
import { tilesetRule } from './tileset.ts'

/** Checks what the GFF files, sound sets and tables of a Neverwinter Nights mod name, and the line ends of tilesets. */
export function nwnChecksPlugin(hakList: HakListReader = lazyHakList): Plugin {
  return {
    name: 'nwn-checks',
    version: '5',
    codes,
    rules: [tilesetRule],
    scanners: [gffScanner, structureScanner, soundSetScanner],
    withStandIns: (host: LibraryHost, libraries: readonly Library[]): readonly Library[] =>
      withStandIns(host, libraries, hakList),
    linker: {
      remedy: remedyFor,
      resolver: async (context: LinkContext): Promise<Resolver> => (await import('./judge.ts')).judgeOf(context),
      check: async (context: LinkContext): Promise<void> => (await import('./check.ts')).check(context),
      uses: async (context: LinkContext, name?: string): Promise<Fact[]> =>
        (await import('./tables/check.ts')).usesInTables(context, name),
    },
  }
}
