import { fileNameOf, hashOf, type SourceFile, type Task, type TaskContext, unlessFaulty } from '@modbuild/contract'
import type { GameId } from '@modbuild/games'
import type { CompileResult } from '../compiler.ts'
import { entryPointsOf } from '../entry.ts'
import { DEFAULT_LEVEL, FROM_LEVEL } from '../levels.ts'
import { lintFile } from '../lint/tasks.ts'
import type { ScriptFunction } from '../names/scope.ts'
import type { ScriptSettings } from '../plugin.ts'
import { API_FILE, hasStarterApi } from '../starter-api.ts'
import type { FunctionDeclaration } from '../syntax/ast.ts'
import { Unit } from '../unit.ts'
import { type Outline, outlineOf, partNamesOf } from './outline.ts'
import { diagnosticsOf, mayNeedIncluder, timeFor, WRONG_API } from './report.ts'
import { forget, isSkipped, readingOf, TaskCompiler, unitOf } from './task-compiler.ts'
import { isTestInclude, TEST_SUFFIX } from './test-names.ts'
import type { Header } from './uses.ts'

// A script does not depend on its includes as files, but on two smaller things:
//
//   script ─► prelude (its list of includes) ─► outline (each file reached) ─► the file
//          └► the bodies, in those outlines, of the functions that it links, or follows a name through
//
// A comment changes no outline, so it stops there. An edit to a body reruns the preludes, which make sure that the
// includes are still free of errors in that order; their values stay the same, so only scripts that link that body
// are rebuilt. Wherever this does not capture everything, the script depends on whole outlines or files instead.

export interface Prelude {
  readonly isSound: boolean
  /** This is the hash of the name, path and surface of each file, in order. */
  readonly digest: string
}

export interface Tasks {
  readonly outline: Task<Outline>
  readonly prelude: Task<Prelude>
  readonly header: Task<Header>
  readonly usedIncludes: Task<string[]>
  readonly sql: Task<string | null>
}

export function runOutline(context: TaskContext, path: string): Outline {
  return outlineOf(unitOf(context.read(path), readingOf(context)))
}

/** `names` lists the includes, with spaces between them. */
export async function runPrelude(context: TaskContext, names: string, tasks: Tasks): Promise<Prelude> {
  const scripts = new TaskCompiler(context, context.setting<ScriptSettings>('scripts') ?? {})
  const source = names.split(' ').map((name) => `#include "${name}"\n`)
  // The script itself reports an include that cannot be read.
  const script = unlessFaulty(() => scripts.expand(new Unit('', Buffer.from(source.join('')), scripts.reading), ''))
  if (!script) return { isSound: false, digest: '' }
  const surfaces: (string | undefined)[] = [...script.names.values()]
  for (const path of scripts.dependOnLookUps()) surfaces.push(path, (await context.get(tasks.outline, path))?.surface)
  const { findings } = scripts.compiler.compile(script, { checkOnly: true })
  const usesTime = [...script.names.keys()].some(({ tree }) => tree.timeUse)
  const isSound = !usesTime && findings.every(({ problem }) => problem.severity !== 'error')
  return { isSound, digest: hashOf(JSON.stringify(surfaces)) }
}

export async function runScript(context: TaskContext, path: string, tasks: Tasks): Promise<void> {
  const fileName = fileNameOf(path)
  const name = fileName.slice(0, -'.nss'.length)
  const file = context.read(path)
  if (fileName.endsWith(TEST_SUFFIX) && isTest(context, file)) return
  context.emitFile(fileName, path)
  const settings = context.setting<ScriptSettings>('scripts') ?? {}
  if (fileName === API_FILE || isSkipped(fileName, settings)) return

  const scripts = new TaskCompiler(context, settings)
  const root = unitOf(file, scripts.reading)
  const isSound = await isKnownSound(context, tasks, root, settings)
  const script = scripts.expand(root, name, isSound)
  const sourceDate = (): number | undefined => context.setting<number>('sourceDate')
  const time = timeFor(script, sourceDate, (diagnostic) => context.report(diagnostic))
  const result = scripts.compiler.compile(script, { time, hasSoundIncludes: isSound && script.isComplete })
  if (result.entry) forget(root)
  const includes = [...script.names.keys()].slice(1)
  const job = { unit: root, includes, api: scripts.compiler.api, parameters: settings.parameters, sqlTask: tasks.sql }
  const followed = settings.lints === false ? [] : await lintFile(context, job)
  if (context.isCached && !(await dependOnParts(context, tasks, root, result, followed, settings))) {
    if (pointsIntoFiles(result, settings)) scripts.dependOnWholeFiles()
    else for (const include of scripts.dependOnLookUps()) await context.get(tasks.outline, include)
  }

  const isUsed = mayNeedIncluder(root, result, scripts) && (await context.get(tasks.usedIncludes, ''))?.includes(name)
  for (const diagnostic of diagnosticsOf(root, result, scripts, isUsed)) {
    context.report(diagnostic)
    // A related place holds a line, so even a new comment in its file changes this result.
    for (const { file: other = path } of diagnostic.related ?? []) context.read(other)
  }
  if (result.ncs && !scripts.hasGameApi && !hasStarterApi(context.setting<GameId>('game'))) context.report(WRONG_API)
  if (result.entry) context.define({ kind: result.entry === 'main' ? 'script' : 'conditional', name })
  if (result.ncs) context.emit(`${name}.ncs`, result.ncs)
  if (result.ndb) context.emit(`${name}.ndb`, result.ndb)
}

/** Line tables and error messages hold places in the includes, so even a comment can change them. */
function pointsIntoFiles({ findings }: CompileResult, { debug }: ScriptSettings): boolean {
  return debug === true || findings.some(({ problem }) => problem.severity === 'error')
}

/** nasher packs a script of such a name like any other, so in its projects only our include marks a test. */
function isTest(context: TaskContext, file: SourceFile): boolean {
  if (!context.setting<boolean>('packsTestNames')) return true
  return unitOf(file, readingOf(context)).tree.sections.some(({ include }) => isTestInclude(include?.key))
}

/** Says whether a script has includes that all come before its declarations, and that have no errors in that order. */
async function hasSoundPrelude(context: TaskContext, tasks: Tasks, { tree: { sections } }: Unit): Promise<boolean> {
  const names = sections.flatMap(({ include }) => include?.name ?? [])
  // A declaration before an include can change its meaning.
  if (names.length === 0 || sections.slice(0, -1).some(({ declarations }) => declarations.length > 0)) return false
  if (names.some((name) => !/^[\w-]+$/.test(name))) return false
  return (await context.get(tasks.prelude, names.join(' ')))?.isSound ?? false
}

/**
 * Says whether the prelude vouches for a script's includes. After an edit of the script that answer is in the cache,
 * and then only the bodies that the script links are parsed and checked.
 */
async function isKnownSound(
  context: TaskContext,
  tasks: Tasks,
  root: Unit,
  settings: ScriptSettings,
): Promise<boolean> {
  const { debug, dialect, optimize = DEFAULT_LEVEL } = settings
  // nwnsc lets syntax pass that is an error for a target of another dialect, which may share the parsed files.
  if (!context.isCached || debug || dialect === 'nwnsc' || !entryPointsOf(root).some(({ body }) => body)) return false
  // The includes see the script's structs. They see its variables too, but a sound one can name those only in a branch
  // that is removed.
  const mayChangeIncludes =
    root.declarations.some(({ kind }) => kind === 'struct') ||
    (optimize >= FROM_LEVEL.dropsBranches && root.tree.sections.some(({ hasGlobals }) => hasGlobals))
  return !mayChangeIncludes && hasSoundPrelude(context, tasks, root)
}

/** Says whether the prelude and the bodies that were linked or followed capture all that the includes mean to this script. */
async function dependOnParts(
  context: TaskContext,
  tasks: Tasks,
  root: Unit,
  result: CompileResult,
  followed: readonly ScriptFunction[],
  settings: ScriptSettings,
): Promise<boolean> {
  if (pointsIntoFiles(result, settings) || !(await hasSoundPrelude(context, tasks, root))) return false
  const linked = new Map<Unit, Set<FunctionDeclaration>>()
  for (const { unit, node } of [...result.linked, ...followed]) {
    const nodes = linked.get(unit)
    if (nodes) nodes.add(node)
    else if (unit !== root) linked.set(unit, new Set([node]))
  }
  for (const [unit, nodes] of linked) {
    const partNames = partNamesOf(unit)
    const parts = Array.from(nodes, (node) => partNames.get(node) as string)
    await context.getParts(tasks.outline, unit.path, parts)
  }
  return true
}
