import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { compareText, type Diagnostic, InputError, isInputError, toDiagnostic, usageError } from '@modbuild/contract'
import { FileGuard, statOf } from '@modbuild/files'
import { profileOf } from '@modbuild/games'
import {
  type DataIndex,
  describeData,
  formatIndex,
  INDEX_FILE,
  keepAbsent,
  parseIndex,
  sizeOf,
  wantedOwners,
} from '@modbuild/nwn-checks'
import { type Setup, withWorkspace } from '@modbuild/workspace'

export interface IndexedData {
  /** This is `game`, or the name of a hak or a talk table. */
  readonly name: string
  /** What is not at hand is `kept` from the earlier index, or is `missing`. */
  readonly state: 'read' | 'kept' | 'missing'
  /** How many resources or entries the index lists. */
  readonly count: number
}

export interface IndexReport {
  readonly root: string
  readonly file: string
  readonly hasChanged: boolean
  readonly data: readonly IndexedData[]
  readonly notes: readonly Diagnostic[]
}

/** Nothing is kept of a damaged index. One of a newer version is not ours to replace. */
function earlierIndex(bytes: Buffer | undefined, notes: Diagnostic[]): DataIndex {
  try {
    return bytes ? parseIndex(bytes, true) : new Map()
  } catch (error) {
    if (!isInputError(error) || error.code !== 'index/damaged') throw error
    notes.push({ ...toDiagnostic(error), line: undefined, severity: 'info', hint: 'It has been written anew.' })
    return new Map()
  }
}

/** Writes down what the haks, the talk table and the game data at hand define. */
export function writeIndex(setup: Setup): Promise<IndexReport> {
  return withWorkspace(setup, async (workspace): Promise<IndexReport> => {
    const { root, settings } = workspace.opened.project
    const { plugins, title } = profileOf(settings)
    if (!plugins.includes('nwn-checks')) {
      throw usageError('index-game', `The checks of ${title} do not use an index. Those of nwn-ee, nwn and nwn2 do.`)
    }
    const path = join(root, INDEX_FILE)
    const before = statOf(path)?.isFile() ? readFileSync(path) : undefined
    const notes: Diagnostic[] = []
    const earlier = earlierIndex(before, notes)
    const { atHand, wanted, isWhole } = await workspace.ask(async (built) => {
      const contexts = (await built.targets()).map(({ context }) => context)
      const isWhole = contexts.every(({ sourceOf }) => !sourceOf('module.ifo')?.hasFailed)
      return { atHand: await describeData(contexts), wanted: [...new Set(contexts.flatMap(wantedOwners))], isWhole }
    })
    if (!isWhole) {
      throw new InputError('index/no-data', 'module.ifo does not build, so its haks are not known.', {
        hint: '"modbuild check" says what is wrong with it.',
      })
    }
    const index = keepAbsent(atHand, earlier, wanted)
    if (index.size === 0) {
      throw new InputError(
        'index/no-data',
        'No hak, talk table or game data is at hand, so there is nothing to index.',
        {
          hint: 'Point at the game with --game-data, and at the folder that holds hak/ and tlk/ with --user-dir.',
        },
      )
    }
    const text = formatIndex(index)
    // Git may have given the file other line ends.
    const hasChanged = before?.toString().replaceAll('\r\n', '\n') !== text
    const guard = new FileGuard({ root })
    if (hasChanged) guard.write(path, Buffer.from(text))
    const data = wanted.sort(compareText).map(
      (name: string): IndexedData => ({
        name,
        state: atHand.has(name) ? 'read' : index.has(name) ? 'kept' : 'missing',
        count: sizeOf(index.get(name) ?? new Map()),
      }),
    )
    return { root, file: INDEX_FILE, hasChanged, data, notes: [...notes, ...guard.diagnostics()] }
  })
}
