// Makes the files of `tslpatchdata` from what the ordinary rules have built of a target's sources.
import { type BuiltResource, extensionOf, nameMatcher, type TaskContext } from '@modbuild/contract'
import { gameProfile, type NamedNumbers } from '@modbuild/games'
import { parseGffName } from '@modbuild/gff'
import { getEncoding } from '@modbuild/io'
import { API_FILE, type JoinedScript } from '@modbuild/nwscript'
import { packArchive } from '../apply/staged-game.ts'
import { COMPILER } from '../check.ts'
import type { Entry } from '../ini.ts'
import {
  type FieldStep,
  type FileOperation,
  INSTRUCTIONS_FILE,
  isArchive,
  type Patch,
  type TableStep,
} from '../instructions/model.ts'
import { writeInstructions } from '../instructions/write.ts'
import { OWN_FILES } from '../places.ts'
import { Draft, spotMatcher, spotOf } from './draft.ts'
import { soundSetOf, stringsOf } from './strings.ts'
import { structureOf } from './structures.ts'
import { inWorkingOrder } from './table-order.ts'
import { openTable, type TableDraft, tablePatchOf } from './tables.ts'

/** TSLPatcher does not start without this text. */
const USUAL_INFO = '{\\rtf1\\ansi Press the button below to install this mod.}\r\n'

export async function buildInstaller(context: TaskContext, target: string): Promise<void> {
  const draft = new Draft(context)
  const built = await builtSources(draft)
  if (!built) return
  const ofKind = (extension: string): string[] => [...built.keys()].filter((name) => extensionOf(name) === extension)

  // Every token is given out before any is used.
  for (const names of (await context.get<NamedNumbers[]>('twoda/names', '')) ?? []) draft.tokens.learn(names)
  const strings = await stringsOf(draft, ofKind('.tlk'))
  const opened: TableDraft[] = []
  for (const name of ofKind('.2da')) opened.push(await openTable(draft, name, (built.get(name) as BuiltResource[])[0]))

  const tables: Patch<TableStep>[] = []
  for (const table of opened) tables.push(...[(await tablePatchOf(draft, table)) ?? []].flat())
  const [structures, soundSets, scripts] = [[], [], []] as [Patch<FieldStep>[], Patch<Entry>[], FileOperation[]]
  const isTaken = <Operation>(list: Operation[], operation: Operation | undefined): boolean =>
    operation !== undefined && list.push(operation) > 0
  for (const [name, resources] of built) {
    const extension = extensionOf(name)
    if (extension === '.tlk' || extension === '.2da') continue
    if (extension === '.nss' && isTaken(scripts, await scriptOf(draft, name))) continue
    if (extension === '.ssf' && isTaken(soundSets, await soundSetOf(draft, name, resources[0]))) continue
    if (parseGffName(name) && isTaken(structures, await structureOf(draft, name, resources[0]))) continue
    for (const each of resources) draft.copy(spotOf(name, each.name), each, { file: context.sources(name)[0] })
  }

  addNewModules(draft, [...built.keys()])
  // A module must be in the game before anything is put into it.
  const rank = ({ destination }: FileOperation): number => Number(isArchive(destination))
  const instructions = {
    settings: settingsOf(draft, target),
    strings,
    copies: draft.copies.toSorted((a, b) => rank(a) - rank(b)),
    tables: inWorkingOrder(draft, tables),
    structures,
    scripts,
    soundSets,
  }
  const stated = draft.options.encoding
  const encoding = stated === undefined ? undefined : getEncoding(stated)
  context.emit(INSTRUCTIONS_FILE, writeInstructions(instructions, encoding, draft.findings))
  addOwnFiles(draft, scripts)
}

/** Gives what each source has built for the game. It gives nothing if a source has failed, which has then said why. */
async function builtSources({ context, findings }: Draft): Promise<Map<string, readonly BuiltResource[]> | undefined> {
  const isOmitted = nameMatcher(context.setting<string[]>('omit') ?? [])
  const built = new Map<string, readonly BuiltResource[]>()
  for (const name of context.list('*')) {
    const all = await context.resourcesOf(name)
    if (name === INSTRUCTIONS_FILE) {
      const hint = 'Make a project of it with "modbuild init --from", or leave "format" out.'
      findings.error(
        'installer/cannot-do',
        'This target writes its own changes.ini',
        { file: context.sources(name)[0] },
        hint,
      )
    } else if (all.length === 0 && /\.(2da|tlk)$/.test(name)) return undefined
    // The game never reads a script's source.
    const wanted = all.filter((each) => !isOmitted(each.name) && !each.name.endsWith('.nss'))
    if (wanted.length > 0) built.set(name, wanted)
    // What is compiled now takes the place of an older copy.
    if (wanted.length > 0 && name.endsWith('.nss')) built.delete(name.replace(/nss$/, 'ncs'))
  }
  return built
}

/** Gives nothing if the script uses no token, and so can be installed as it was compiled here. */
async function scriptOf(draft: Draft, resource: string): Promise<FileOperation | undefined> {
  const { context, tokens } = draft
  if (context.find('modbuild_names.nss') === undefined) return undefined
  const [file] = context.sources(resource)
  const pieces = (await context.get<JoinedScript>('nwscript/join', file)) ?? []
  const texts = pieces.map((piece) =>
    typeof piece === 'string' ? piece : tokens.useConstant(piece.constant, { file }),
  )
  if (!texts.some((text, index) => text !== pieces[index] && text.startsWith('#'))) return undefined
  const spot = spotOf(resource)
  const source = draft.ship(spot, draft.contentOf(Buffer.from(texts.join('').replace(/\r?\n/g, '\r\n'), 'latin1')))
  const compiled = { ...spot, name: spot.name.replace(/\.nss$/, '.ncs') }
  return { ...compiled, source, replaces: !draft.keeps(compiled), place: { file } }
}

/** An installer cannot make an archive, so it brings an empty one and then fills it. */
function addNewModules(draft: Draft, resources: readonly string[]): void {
  const isNew = spotMatcher(draft.settings.create)
  for (const archive of new Set(resources.map((name) => spotOf(name).destination))) {
    const spot = spotOf(archive)
    if (!isArchive(archive) || !isNew(spot) || resources.includes(archive)) continue
    const empty = packArchive(archive, new Map(), gameProfile(draft.options.game))
    draft.copies.push({ ...spot, source: draft.ship(spot, draft.contentOf(empty)), replaces: false })
  }
}

function settingsOf({ settings, options }: Draft, target: string): Entry[] {
  const usual = {
    WindowCaption: target,
    ConfirmMessage: 'N/A',
    LogLevel: 3,
    InstallerMode: 1,
    BackupFiles: 1,
    LookupGameNumber: options.game === 'kotor2' ? 2 : 1,
  }
  const all = [...Object.entries(usual), ...Object.entries(settings.settings ?? {})]
  return [...new Map(all.map(([key, value]) => [key.toLowerCase(), { key, value: String(value) }])).values()]
}

function addOwnFiles({ context, findings }: Draft, scripts: readonly FileOperation[]): void {
  const has = (name: string): boolean => context.sources(name).length > 0
  for (const name of OWN_FILES.filter(has)) context.emitFile(name, context.sources(name)[0])
  if (!has('info.rtf')) context.emit('info.rtf', Buffer.from(USUAL_INFO))
  if (scripts.length === 0) return
  const api = context.find(API_FILE)
  if (api !== undefined) context.emit(API_FILE, context.read(api).bytes)
  if (has(COMPILER)) return
  const message = `This script is compiled on the player's machine. HoloPatcher can do that, but TSLPatcher needs ${COMPILER}`
  const hint = `For TSLPatcher, put its own ${COMPILER} among the sources.`
  findings.add({ severity: 'info', code: 'installer/no-compiler', message, ...scripts[0].place, hint })
}
