import { extname, relative } from 'node:path'
import { findPath, plainDisk } from '@modbuild/archives'
import { usageError } from '@modbuild/contract'
import { kindOf } from '@modbuild/games'
import type { Invocation } from '../invocation.ts'
import type { OpenProject } from '../open-project.ts'

interface Layout {
  /** Where loose resources outrank the game's own. */
  readonly loose: string
  /** Where the running game notices them, if that is another folder. */
  readonly hot?: string
  /** By an output's extension. Anything else goes to the top. */
  readonly outputs?: Readonly<Record<string, string>>
}

const AURORA = { '.mod': 'modules', '.hak': 'hak', '.erf': 'erf', '.tlk': 'tlk' }
const ODYSSEY: Layout = { loose: 'override', outputs: { '.mod': 'modules', '.erf': 'modules', '.rim': 'modules' } }
const DRAGON_AGE: Layout = { loose: 'packages/core/override', outputs: { '.erf': 'packages/core/override' } }

const LAYOUTS: Readonly<Record<string, Layout>> = {
  'nwn-ee': { loose: 'override', hot: 'development', outputs: AURORA },
  nwn: { loose: 'override', outputs: AURORA },
  nwn2: { loose: 'override', outputs: AURORA },
  kotor: ODYSSEY,
  kotor2: ODYSSEY,
  jade: { loose: 'override' },
  witcher: { loose: 'data/override' },
  dragonage: DRAGON_AGE,
  dragonage2: DRAGON_AGE,
  sr2: { loose: 'mods/modbuild' },
  srtt: { loose: '' },
  sriv: { loose: '', outputs: { '.vpp_pc': 'mods' } },
}

/** Where things go in a game. Places are relative to `root`, with `/`, and spelled as the disk has them. */
export class GameFolders {
  /** Absolute. */
  readonly root: string
  /** False for the folder that the game would use unasked. */
  readonly isChosen: boolean
  readonly #layout: Layout

  constructor({ flags }: Invocation, { loaded, options }: OpenProject) {
    const { settings } = options.project
    const configured = flags.userDir === undefined ? loaded.nasher?.settings.installDir : undefined
    const root = configured ?? (settings.userDir as string | undefined)
    if (root === undefined) {
      const hint = 'Name it with --user-dir. For NWN:EE it is the one that holds modules/ and hak/.'
      throw usageError('no-user-dir', "The game's folder for mods was not found.", hint)
    }
    if (kindOf(root) === 'file') throw usageError('no-user-dir', `"${root}" is a file, and not the game's folder.`)
    this.root = root
    this.isChosen = (flags.userDir ?? configured ?? process.env.NWN_HOME) !== undefined
    this.#layout = LAYOUTS[settings.game as string] ?? { loose: 'override' }
  }

  get loose(): string {
    return this.spelled(this.#layout.loose)
  }

  get hot(): string {
    return this.spelled(this.#layout.hot ?? this.#layout.loose)
  }

  get isHotLoose(): boolean {
    return this.#layout.hot === undefined
  }

  placeOf(fileName: string): string {
    return this.spelled(within(this.#layout.outputs?.[extname(fileName).toLowerCase()] ?? '', fileName))
  }

  /** Games ignore case, so a second `Override` or `Mod.hak` beside the first would be a trap. */
  spelled(place: string): string {
    if (place === '') return ''
    const found = findPath(this.root, place, plainDisk)
    if (found !== undefined) return relative(this.root, found).replaceAll('\\', '/')
    const slash = place.lastIndexOf('/')
    return slash < 0 ? place : within(this.spelled(place.slice(0, slash)), place.slice(slash + 1))
  }
}

export function within(folder: string, name: string): string {
  return folder === '' ? name : `${folder}/${name}`
}
