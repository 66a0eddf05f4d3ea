import { memoize } from '@modbuild/contract'
import aurora from '../../../schemas/games/aurora.json' with { type: 'json' }
import dragonage from '../../../schemas/games/dragonage.json' with { type: 'json' }
import dragonage2 from '../../../schemas/games/dragonage2.json' with { type: 'json' }
import jade from '../../../schemas/games/jade.json' with { type: 'json' }
import kotor from '../../../schemas/games/kotor.json' with { type: 'json' }
import kotor2 from '../../../schemas/games/kotor2.json' with { type: 'json' }
import nwn from '../../../schemas/games/nwn.json' with { type: 'json' }
import nwnEe from '../../../schemas/games/nwn-ee.json' with { type: 'json' }
import nwn2 from '../../../schemas/games/nwn2.json' with { type: 'json' }
import sr2 from '../../../schemas/games/sr2.json' with { type: 'json' }
import sriv from '../../../schemas/games/sriv.json' with { type: 'json' }
import srtt from '../../../schemas/games/srtt.json' with { type: 'json' }
import witcher from '../../../schemas/games/witcher.json' with { type: 'json' }
import type { SaintsRowTraits } from './saints-row.ts'

export const GAME_IDS = [
  'nwn-ee',
  'nwn',
  'nwn2',
  'kotor',
  'kotor2',
  'jade',
  'witcher',
  'dragonage',
  'dragonage2',
  'sr2',
  'srtt',
  'sriv',
] as const

export type GameId = (typeof GAME_IDS)[number]

export const DEFAULT_GAME: GameId = 'nwn-ee'

/** Describes where files go in a game's folder for mods. The schema of the profiles explains the keys. */
export interface InstallLayout {
  readonly loose: string
  readonly hot?: string
  readonly outputs?: Readonly<Record<string, string>>
}

export interface GameProfile {
  readonly id: GameId
  readonly title: string
  /** Holds the names of the built-in plugins that the game uses, in their order. */
  readonly plugins: readonly string[]
  readonly install: InstallLayout
  /** Says what only some games have or do. The schema of the profiles lists the names, and says what each means. */
  readonly features: Readonly<Record<string, boolean | undefined>>
  /** Maps a lower-case extension, without its dot, to its id in archives. Ids from 2067 up differ between games. */
  readonly resourceTypes: ReadonlyMap<string, number>
  /** This is the reverse of {@link resourceTypes}. */
  readonly extensions: ReadonlyMap<number, string>
  readonly gffExtensions: ReadonlySet<string>
  readonly gffVersion: 'V3.2' | 'V3.3'
  readonly erfVersion: 'V1.0' | 'V1.1' | 'V2.0' | 'V3.0'
  /** A game that {@link storesFileNames} has Dragon Age's talk tables, whatever this says. */
  readonly tlkVersion: 'V3.0' | 'V4.0'
  readonly soundSetLayout: 'nwn' | 'nwn2' | 'kotor'
  /** These names may stand for a language's id. Games that number their languages in another way have none. */
  readonly languageNames: Readonly<Record<string, number>>
  /** A resource's name may have this many characters. The extension counts only with {@link storesFileNames}. */
  readonly nameLimit: number
  /** Dragon Age's archives hold whole file names and no type ids, so any extension will do. */
  readonly storesFileNames: boolean
  /** This is the encoding of text that has no language, or one that is not in {@link languageEncodings}. */
  readonly defaultEncoding: string
  /** Text that is not valid in its proper encoding is read in this one. NWN2's own files mix it with UTF-8. */
  readonly fallbackEncoding?: string
  /** The keys are ungendered language ids. */
  readonly languageEncodings: ReadonlyMap<number, string>
  /** Only the Saints Row games have this. They have no GFF or ERF files. */
  readonly saintsRow?: SaintsRowTraits
}

/** These keys need converting. The others of `schemas/game.schema.json` go into the profile as they are. */
interface ProfileFile {
  readonly title: string
  readonly extends?: string
  readonly features?: GameProfile['features']
  readonly languageEncodings?: Readonly<Record<string, string>>
  readonly gffExtensions?: readonly string[]
  readonly resourceTypes?: Readonly<Record<string, number>>
}

/** A profile gets these values if none of its files gives them. */
const DEFAULTS: Partial<GameProfile> = {
  storesFileNames: false,
  gffVersion: 'V3.2',
  soundSetLayout: 'nwn',
  languageNames: {},
}

const FILES: Readonly<Record<string, ProfileFile>> = {
  aurora,
  'nwn-ee': nwnEe,
  nwn,
  nwn2,
  kotor,
  kotor2,
  jade,
  witcher,
  dragonage,
  dragonage2,
  sr2,
  srtt,
  sriv,
}

/** These extensions mean GFF in at least one game. Commands that are not told the game use them. */
export const ALL_GFF_EXTENSIONS: ReadonlySet<string> = new Set(
  Object.values(FILES).flatMap((file) => file.gffExtensions ?? []),
)

const assembled = memoize(assemble)

export function isGameId(value: unknown): value is GameId {
  return GAME_IDS.includes(value as GameId)
}

export function gameProfile(id: GameId = DEFAULT_GAME): GameProfile {
  return assembled(id)
}

/** Gives the profile that a project's or target's `game` setting names. */
export function profileOf(settings: Readonly<Record<string, unknown>>): GameProfile {
  return gameProfile(settings.game as GameId | undefined)
}

function lineage(name: string): ProfileFile[] {
  const file = FILES[name]
  return file.extends === undefined ? [file] : [...lineage(file.extends), file]
}

function assemble(id: GameId): GameProfile {
  if (!isGameId(id)) throw new Error(`There is no profile for the game "${id}"`)
  const files = lineage(id)
  const merged: GameProfile & Required<ProfileFile> = Object.assign({}, DEFAULTS, ...files)

  // A later entry displaces an earlier one with its extension, then one with its id: Jade Empire does both.
  const ids = new Map(files.flatMap((file) => Object.entries(file.resourceTypes ?? {})))
  const extensions = new Map<number, string>()
  for (const file of files) {
    for (const [extension, type] of Object.entries(file.resourceTypes ?? {})) {
      if (ids.get(extension) === type) extensions.set(type, extension)
    }
  }
  const resourceTypes = new Map([...extensions].map(([type, extension]) => [extension, type]))
  const gffExtensions = files.flatMap((file) => file.gffExtensions ?? [])

  return {
    ...merged,
    id,
    features: Object.assign({}, ...files.map((file) => file.features)),
    resourceTypes,
    extensions,
    gffExtensions: new Set(gffExtensions.filter((name) => merged.storesFileNames || resourceTypes.has(name))),
    languageEncodings: new Map(Object.entries(merged.languageEncodings).map(([key, name]) => [Number(key), name])),
  }
}
