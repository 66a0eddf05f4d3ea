import { cpSync, readFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { type Diagnostic, groupBy, hasErrors, hashOf, isConfigError, SourceText } from '@modbuild/contract'
import { symbolsOfFile } from '@modbuild/nwscript/editor'
import {
  type ModSources,
  planFrom,
  type RenamedFile,
  type RenamePlan,
  type RenameRequest,
  withSources,
  writeChanges,
} from '@modbuild/workflows/rename'
import { type Host, Workspace } from '@modbuild/workspace'
import { Command } from 'commander'
import fastGlob from 'fast-glob'
import { Dice } from './fuzz/dice.ts'
import { scratchFolder } from './official.ts'

const flags = new Command('rename-trials')
  .description(
    'Renames things of each kind in a mod, expects no new finding, and expects the way back to restore every byte.',
  )
  .requiredOption('--mod <folder>', 'a project with text sources; it is copied, never changed')
  .requiredOption('--game-data <folders...>', "the game's scripts and tables")
  .option('--kinds <kinds...>', 'only these kinds')
  .option('--trials <n>', 'how many of each kind', '50')
  .option('--seed <n>', 'for choosing them', '1')
  .parse()
  .opts<{ mod: string; gameData: string[]; kinds?: string[]; trials: string; seed: string }>()

const root = join(scratchFolder(), 'mod')
cpSync(flags.mod, root, { recursive: true, filter: (path: string): boolean => !basename(path).startsWith('.') })
// With one job and a config that is plain data, nothing else of the host is used.
const host = { buildId: 'rename-trials' } as Host
const workspace = await Workspace.open({ host, root, jobs: 1, gameData: flags.gameData.map((one) => resolve(one)) })

type Kind = NonNullable<RenameRequest['kind']>
const RESOURCES: Partial<Record<Kind, RegExp>> = {
  script: /\.nss$/,
  blueprint: /\.ut.$/,
  conversation: /\.dlg$/,
  area: /\.are$/,
}

function namesOf(mod: ModSources, kind: Kind): string[] {
  const files = [...mod.files.values()]
  if (RESOURCES[kind]) return files.map(({ resource }) => resource).filter((name) => RESOURCES[kind]?.test(name))
  if (kind === 'tag' || kind === 'quest')
    return mod.definitions().flatMap((fact) => (fact.kind === kind ? fact.name : []))
  return mod.scriptFiles().flatMap(({ path, scopes: [scope] }) => {
    const file = mod.view.open(scope, path)
    return (file ? symbolsOfFile(file, scope.settings, false).symbols : []).flatMap((one) =>
      one.kind === kind ? one.name : [],
    )
  })
}

function fail(message: string): void {
  console.log(`  FAILED: ${message}`)
  process.exitCode = 1
}

/** Applies edits as an editor would. */
function edited(old: Buffer, files: readonly RenamedFile[]): Buffer {
  const source = SourceText.of(old)
  const edits = files.flatMap(({ edits = [] }) => edits).sort((a, b) => b.line - a.line || b.column - a.column)
  const text = edits.reduce(
    (whole, { line, column, endLine, endColumn, text }) =>
      whole.slice(0, source.offsetOf(line, column)) + text + whole.slice(source.offsetOf(endLine, endColumn)),
    source.text,
  )
  const encoding = old.toString('latin1') === source.text ? 'latin1' : 'utf8'
  return Buffer.concat([
    old.subarray(0, old.length - Buffer.byteLength(source.text, encoding)),
    Buffer.from(text, encoding),
  ])
}

/**
 * Each rename is planned alone, and all are written together. That is sound, as their names differ and so their edits
 * never meet. Each plan's edits must give just the bytes that it would have written.
 */
function writeTogether(plans: readonly RenamePlan[]): void {
  const byFile = groupBy(
    plans.flatMap(({ files }) => files),
    ({ file }) => file,
  )
  const changes = Array.from(byFile, ([file, parts]) => {
    const old = readFileSync(join(root, file))
    if (!parts.every((part) => edited(old, [part]).equals(part.bytes))) fail(`The edits of ${file} give other bytes.`)
    return { ...parts[0], bytes: edited(old, parts), movedTo: parts.find(({ movedTo }) => movedTo)?.movedTo }
  })
  if (changes.length > 0) writeChanges(root, changes)
}

/** Gives the plan, or else why it is refused. */
async function plan(mod: ModSources, request: RenameRequest): Promise<RenamePlan | string> {
  try {
    const made = await planFrom(mod, request)
    return hasErrors(made.diagnostics)
      ? (made.diagnostics.find(({ severity }) => severity === 'error')?.message ?? '')
      : made
  } catch (error) {
    if (!isConfigError(error)) throw error
    return error.diagnostics.map(({ message, hint }) => `${message} ${hint}`).join()
  }
}

const listing = (): string => fastGlob.sync('**', { cwd: root }).sort().join('\n')
const findings = async (): Promise<readonly Diagnostic[]> =>
  (await workspace.build({ targets: ['all'], checkOnly: true, keepGoing: true, keepsResults: true, mostShown: 0 }))
    .diagnostics
const bytecode = (): Promise<string> =>
  workspace.ask((built) => {
    const names = built.definitions().flatMap(({ name }) => (name.endsWith('.ncs') ? name : []))
    const hashOfScript = (target: string, name: string): string => hashOf(built.read(target, name) ?? '')
    return built.sources.flatMap(({ target }) => names.sort().map((name) => hashOfScript(target, name))).join()
  })

const [oldFindings, oldFiles, oldBytecode] = [await findings(), listing(), await bytecode()]
for (const kind of ['script', 'blueprint', 'conversation', 'area', 'tag', 'quest', 'function', 'constant'] as const) {
  if (flags.kinds && !flags.kinds.includes(kind)) continue
  const dice = new Dice(Number(flags.seed))
  const plans: RenamePlan[] = []
  const ways: RenameRequest[] = []
  let refused = 0
  await withSources(workspace, async (mod): Promise<void> => {
    const names = [...new Set(namesOf(mod, kind))].sort()
    while (plans.length < Number(flags.trials) && names.length > 0) {
      const [from] = names.splice(dice.below(names.length), 1)
      const to = `zq${dice.below(1e6)}_${plans.length}${RESOURCES[kind] ? from.slice(-4) : ''}`
      const made = await plan(mod, { from, to, kind })
      if (typeof made === 'string') {
        refused++
        console.log(`  Refused: ${from}. ${made}`)
        continue
      }
      plans.push(made)
      ways.push({ from: to, to: from, kind })
    }
  })
  writeTogether(plans)

  // A finding counts as old if it is the same once the old names are put back. Hints and lines may differ.
  const olds = new Map(plans.map(({ from, to }) => [to, from]))
  const keyOf = ({ file, code, message }: Diagnostic): string =>
    `${file} ${code} ${message}`.replace(/zq\d+_\d+/gi, (name) => olds.get(name.toLowerCase()) ?? name).toLowerCase()
  const known = groupBy(oldFindings, keyOf)
  const added = (await findings()).filter((one) => !known.get(keyOf(one))?.pop())
  for (const one of added) fail(`New finding: ${keyOf(one)}`)
  const isSymbol = kind === 'function' || kind === 'constant'
  const keepsBytecode = isSymbol && (await bytecode()) === oldBytecode
  if (isSymbol && !keepsBytecode) fail('The bytecode has changed.')

  const back: RenamePlan[] = []
  await withSources(workspace, async (mod): Promise<void> => {
    for (const way of ways) {
      const made = await plan(mod, way)
      if (typeof made === 'string') fail(`No way back to ${way.to}. ${made}`)
      else back.push(made)
    }
  })
  writeTogether(back)
  if (listing() !== oldFiles) throw new Error('The files do not have their old names.')
  const touched = [
    ...plans.flatMap(({ files }) => files.map(({ file }) => file)),
    ...back.flatMap(({ files }) => files.map(({ file, movedTo = file }) => movedTo)),
  ]
  const differing = [...new Set(touched)].filter((file) => {
    const [old, now] = [flags.mod, root].map((folder) => readFileSync(join(folder, file), 'latin1'))
    if (old === now) return false
    fail(`${file} is not restored${old.toLowerCase() === now.toLowerCase() ? ', in letter case only' : ''}.`)
    cpSync(join(flags.mod, file), join(root, file))
    return true
  })
  const edits = plans.flatMap(({ files }) => files.flatMap((one) => one.edits ?? []))
  const figures = [
    `${plans.length} renamed with ${edits.length} edits`,
    `${refused} refused`,
    `${added.length} new findings`,
    `${differing.length} files not restored`,
    ...(keepsBytecode ? ['the same bytecode'] : []),
  ]
  console.log(`${kind}: ${figures.join(', ')}`)
}
await workspace.close()
