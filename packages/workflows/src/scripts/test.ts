import { join, resolve } from 'node:path'
import { selectTargets } from '@modbuild/config'
import { compareText, type Diagnostic, type Target, unlessFaulty, usageError } from '@modbuild/contract'
import { makeCacheFolder, projectPath } from '@modbuild/files'
import { profileOf } from '@modbuild/games'
import { type FileResults, formatJunit, formatLcov, type TestSettings, testResultsIn } from '@modbuild/headless'
import { TEST_SUFFIX } from '@modbuild/nwscript'
import {
  filesOf,
  mainTarget,
  type OpenProject,
  type OwnBuildOptions,
  openProject,
  type Report,
  type Setup,
  Workspace,
  withWorkspace,
} from '@modbuild/workspace'
import { type FilesReport, fromFolder } from '../input-file.ts'
import { guardIn, ownFilesOf } from '../output-guard.ts'

/** Scripts here belong to no target, so helpers for tests can be kept out of the mod. */
const TEST_FOLDERS = ['test', 'tests']

export interface TestOptions extends Omit<TestSettings, 'coverage'> {
  /** The paths of the reports to write. `true` stands for the usual place. */
  readonly junit?: string
  readonly coverage?: string | true
  readonly watch?: boolean
  /** A mod without tests is no failure. */
  readonly ifPresent?: boolean
}

/** One run of the tests. Its paths count from the working folder. */
export interface TestReport extends FilesReport {
  readonly tasks: Report['tasks']
  readonly files: readonly FileResults[]
  /** A mod of tables or textures has no scripts, and its lack of tests is no fault. */
  readonly hasNoScripts: boolean
  readonly coverage?: { readonly lines: number; readonly hit: number }
}

/** The project as `test` builds it: with the test plugin, without outputs, and in a cache of its own. */
async function openTestProject(setup: Setup, words: readonly string[], testRun: TestSettings): Promise<OpenProject> {
  const opened = await openProject(setup)
  const { project, cacheDir } = opened
  const selected = selectTargets(opened.config, words).targets
  const main = mainTarget(project.targets.filter(({ name }) => selected.includes(name)))
  const forTests = (target: Target): Target => ({
    ...target,
    out: undefined,
    sources: [...target.sources, ...(target === main ? TEST_FOLDERS.map((folder) => `${folder}/**/*.test.nss`) : [])],
    includeDirs: [...target.includeDirs, ...TEST_FOLDERS.map((folder) => `${folder}/**/*.nss`)],
    // Without `out`, the engine no longer knows that these are not sources.
    exclude: [
      ...target.exclude,
      ...project.targets.flatMap(({ out }) => (out === undefined || out === './' ? [] : out.replace(/\/$/, '/**'))),
      '.modbuild/**',
    ],
    onBadName: 'skip',
  })
  const prepare = async (): Promise<void> => {
    if (cacheDir) makeCacheFolder(cacheDir)
    await opened.prepare?.()
  }
  return {
    ...opened,
    project: { ...project, settings: { ...project.settings, testRun }, targets: project.targets.map(forTests) },
    recipe: { ...opened.recipe, only: 'tests' },
    // A target's state holds one set of tasks, so sharing a cache would make `build` and `test` undo each other's work.
    cacheDir: cacheDir && join(cacheDir, 'tests'),
    prepare,
  }
}

function hasSources(opened: OpenProject, suffix: string, targets?: readonly Target[]): boolean {
  return filesOf(opened, targets).some(({ sources }) => sources.some((path) => path.toLowerCase().endsWith(suffix)))
}

/** The results in a build of the test project, and its errors. */
function readTestRun(report: Report): { files: FileResults[]; diagnostics: Diagnostic[] } {
  const files = testResultsIn(report.results).filter(({ tests }) => tests.length > 0)
  // The other scripts are not compiled here, so what links to them is for `check` to judge.
  const diagnostics = report.diagnostics.filter(
    ({ severity, code }) => severity === 'error' && !code.startsWith('link/'),
  )
  return { files: files.sort((a, b) => compareText(a.file, b.file)), diagnostics }
}

/** Only the errors of a build of the tests count, so `--strict` and `--frozen` do not apply to it. */
function requestFor(targets: readonly string[]): OwnBuildOptions {
  return { targets, checkOnly: true, strict: false, frozen: false }
}

/** Runs the tests for a release. A project without tests costs only the search for them. */
export function countTests(
  setup: Setup,
  words: readonly string[],
): Promise<{ count: number; diagnostics: Diagnostic[] }> {
  const run = async (workspace: Workspace): ReturnType<typeof countTests> => {
    const { opened } = workspace
    const hasTests =
      !profileOf(opened.project.settings).saintsRow && hasSources(opened, TEST_SUFFIX, workspace.targetsOf(words))
    const { files = [], diagnostics = [] } = hasTests ? readTestRun(await workspace.build(requestFor(words))) : {}
    return { count: files.reduce((sum, { tests }) => sum + tests.length, 0), diagnostics }
  }
  return withWorkspace(setup, run, () => openTestProject(setup, words, { coverage: false }))
}

/** Runs the tests and tells the listener. With `watch`, it does so again after every change, and never ends. */
export async function runTests(
  setup: Setup,
  words: readonly string[],
  options: TestOptions,
  listener: (report: TestReport) => void,
): Promise<void> {
  const { filter, seed, maxInstructions, coverage } = options
  const load = async (): Promise<OpenProject> => {
    const opened = await openTestProject(setup, words, {
      filter,
      seed,
      maxInstructions,
      coverage: coverage !== undefined,
    })
    if (!opened.project.targets.some(({ name }) => name === coverage)) return opened
    const message = `--coverage takes a file to write, and "${coverage}" is a target.`
    throw usageError('bad-call', message, `Put the target first: modbuild test ${coverage} --coverage`)
  }
  const finish = (workspace: Workspace, report: Report): void => listener(finishRun(workspace, report, options))
  if (!options.watch) {
    return withWorkspace(setup, async (workspace) => finish(workspace, await workspace.build(requestFor(words))), load)
  }
  const workspace = new Workspace(setup, load)
  await workspace.watch((report) => finish(workspace, report), requestFor(words)).done
}

function finishRun(
  workspace: Workspace,
  report: Report,
  { filter, junit, coverage, ifPresent }: TestOptions,
): TestReport {
  const { root, tasks } = report
  const cwd = workspace.setup.root
  const opened = workspace.isLoaded ? workspace.opened : undefined
  const { files, diagnostics: errors } = readTestRun(report)
  const isEmpty = files.length === 0 && errors.length === 0
  const hasNoScripts = isEmpty && filter === undefined && opened !== undefined && !hasSources(opened, '.nss')
  if (isEmpty && !hasNoScripts && !ifPresent) {
    const message = filter === undefined ? 'There are no tests.' : `No test has "${filter}" in its name or path.`
    const hint = 'Tests are *.test.nss files, among the sources or in tests/.'
    errors.push({ severity: 'error', code: 'test/none', message, hint })
  }
  const remote = report.diagnostics.filter(({ severity, code }) => severity !== 'error' && code.startsWith('remote/'))
  const diagnostics = fromFolder(cwd, root, [...errors, ...remote])
  const outputs: string[] = []
  const guard = opened && guardIn(cwd, root, { sources: () => ownFilesOf(opened.config, opened.project) })
  const write = (path: string, text: string, extensions: readonly string[]): void =>
    unlessFaulty(
      (): void => {
        guard?.write(path, Buffer.from(text), { extensions })
        if (guard) outputs.push(projectPath(cwd, path))
      },
      (fault) => diagnostics.push(fault),
    )
  if (junit !== undefined) write(resolve(cwd, junit), formatJunit(files), ['xml'])
  const lcov = coverage === undefined ? undefined : formatLcov(files.map((file) => file.coverage ?? {}))
  if (lcov)
    write(typeof coverage === 'string' ? resolve(cwd, coverage) : resolve(root, 'coverage/lcov.info'), lcov.text, [
      'info',
      'lcov',
    ])
  return {
    tasks,
    files,
    hasNoScripts,
    coverage: lcov,
    outputs,
    diagnostics: [...diagnostics, ...(guard?.diagnostics() ?? [])],
  }
}
