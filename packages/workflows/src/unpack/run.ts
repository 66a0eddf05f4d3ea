import { join } from 'node:path'
import { areOtherMods } from '@modbuild/archives'
import { compareText, type Diagnostic, hardenIf, InputError, nameMatcher, once } from '@modbuild/contract'
import { BACKUP_FOLDER, explainSystemError, lockFolder, makeCacheFolder, newBackupFolder } from '@modbuild/files'
import { gameProfile } from '@modbuild/games'
import type { ModuleSettings } from '@modbuild/gff'
import {
  formatsOf,
  jobsOf,
  reportWaiting,
  type Setup,
  startWorker,
  type TargetView,
  withWorkspace,
} from '@modbuild/workspace'
import type { InstalledCopy } from '../install/unpacked.ts'
import { BuiltSources } from './built-sources.ts'
import type { Destination } from './destination.ts'
import { nearbyFiles, unpackDifferences } from './differences.ts'
import { History } from './history.ts'
import type { Job, Outcome } from './job.ts'
import type { Members } from './members.ts'
import { mergeEdits } from './merge-edits.ts'
import { Placement, type TextForm } from './placement.ts'
import { planUnpack } from './plan.ts'
import { missingSources, prune } from './prune.ts'
import { Reconciler } from './reconcile.ts'
import { explainMissing, explainOutcome, explainStrays, type UnpackResult } from './report.ts'
import { reconcileAll } from './threads.ts'
import { translationsOf } from './translations.ts'

export interface UnpackRequest {
  /** The absolute path of the archive or folder. */
  readonly archive: string
  readonly members: Members
  readonly destination: Destination
  readonly installed?: InstalledCopy
  readonly format?: TextForm
  readonly encoding?: string
  readonly force?: boolean
  /** Writes whole files, even where a patch to the game's would do. */
  readonly whole?: boolean
  readonly prune?: boolean
  readonly dryRun?: boolean
}

/** Holds the cache meanwhile, so that no build packs half of what is being unpacked. */
export async function runUnpack(setup: Setup, request: UnpackRequest): Promise<UnpackResult> {
  const { opened, target } = request.destination
  const { cacheDir } = opened
  let release: (() => void) | undefined
  let view: TargetView | undefined
  try {
    if (cacheDir !== undefined && !request.dryRun) {
      makeCacheFolder(cacheDir)
      release = await lockFolder(cacheDir, () => reportWaiting(setup))
    }
    view = await withWorkspace(
      setup,
      (workspace) => workspace.view(target.name),
      () => opened,
    )
    return await unpackInto(view, setup, request)
  } catch (error) {
    throw explainSystemError(error, 'write', cacheDir ?? opened.project.root)
  } finally {
    view?.close()
    release?.()
  }
}

async function jobOf(view: TargetView, { archive, members, destination, ...flags }: UnpackRequest): Promise<Job> {
  const { scope } = view
  const { project } = destination.opened
  return {
    root: project.root,
    gff: {
      game: members.game,
      encoding: flags.encoding ?? (scope.settings.encoding as string | undefined),
      nasherDecimals: destination.preferences.truncateFloats,
    },
    module: (scope.settings.module ?? {}) as ModuleSettings,
    areas: [...members.locations.keys()].flatMap((name) => (name.endsWith('.are') ? name.slice(0, -4) : [])),
    translations: await translationsOf(view, project.root),
    force: flags.force === true,
    dryRun: flags.dryRun === true,
    archive,
    backupFolder: newBackupFolder(join(project.root, BACKUP_FOLDER)),
  }
}

async function unpackInto(view: TargetView, setup: Setup, request: UnpackRequest): Promise<UnpackResult> {
  const { archive, members, destination, format } = request
  const { opened, target, preferences, isWhole } = destination
  const { locations, game } = members
  const job = await jobOf(view, request)
  const reconciler = new Reconciler(job)
  const { files } = reconciler
  const prunes = request.prune ?? (isWhole && preferences.removeDeleted)
  const missing = missingSources(view, locations)
  // A plain folder holds whatever its owner has put there, so only a project can say what is its own.
  const isProject = opened.project.configFile !== undefined
  if (prunes && isProject && missing.length > 0 && areOtherMods(view.scope.sources.keys(), locations.keys())) {
    const message = `The archive shares no resource with the target "${target.name}", so pruning would delete all of its sources.`
    throw new InputError('unpack/other-mod', message, { hint: 'Check the name of the archive, or add --no-prune.' })
  }
  const history = new History(opened.cacheDir, target.name, { archive, locations }, request.installed)
  const placement = new Placement(destination, [...view.scope.sources.values()], gameProfile(game), format)
  const isOmitted = nameMatcher(target.omit)
  const parts = { locations, view, files, history, placement, isOmitted, keepsForms: format === undefined }
  const formats = formatsOf(opened.config.plugins)
  const differences = gameProfile(game).saintsRow
    ? await unpackDifferences({
        ...parts,
        reconciler,
        formats,
        context: { game, nearby: once(() => nearbyFiles(locations, view)), warn: (): void => {} },
        folder: isProject && !isWhole ? placement.folderFor(archive) : undefined,
        usesBase: !request.whole && !members.isResource,
      })
    : { outcomes: [], sameAsGame: [], rest: locations }
  const plan = await planUnpack({ ...parts, locations: differences.rest })

  const blueprints =
    plan.blueprints.length === 0
      ? []
      : await (await import('./blueprints.ts')).reconcileBlueprints(plan.blueprints, view, reconciler, history, job)
  const outcomes = await reconcileAll(job, plan.plain, {
    jobs: jobsOf(setup),
    startWorker: () => startWorker(setup, { kind: 'unpack' }),
    onProgress: (done: number): void => setup.onProgress?.({ phase: 'unpacking', done, total: plan.plain.length }),
  })
  const undecided = new Set(outcomes.filter(({ status }) => status === 'undecided').map(({ name }) => name))
  const reconciled: Outcome[] = [
    ...differences.outcomes,
    ...blueprints,
    ...outcomes.filter(({ name }) => !undecided.has(name)),
  ]
  const reading = { game, encoding: job.gff.encoding, lenient: view.scope.settings.lenient === true }
  const builtSources = new BuiltSources(view, reconciler, formats, reading)
  for (const item of [...plan.built, ...plan.plain.filter(({ name }) => undecided.has(name))]) {
    reconciled.push(await builtSources.reconcile(item))
  }
  const settled = await mergeEdits(reconciled, {
    files,
    history,
    formats,
    items: [...plan.plain, ...plan.built, ...plan.blueprints],
    context: { ...reading, warn: (): void => {} },
    asSource: async (item, resource, source) =>
      plan.blueprints.includes(item)
        ? (await import('./blueprints.ts')).blueprintAsSource(item, resource, source, view, job)
        : builtSources.asSource(item, resource, source, plan.plain.includes(item)),
  })
  settled.sort((a, b) => compareText(a.path, b.path))
  for (const { name, path, hashes } of settled) if (hashes) history.note(name, path, ...hashes)

  const strays = settled.filter(({ status, path }) => status === 'created' && !placement.isSourcePath(path))
  const diagnostics: Diagnostic[] = [
    ...members.diagnostics,
    ...settled.flatMap(explainOutcome),
    ...explainStrays(strays),
  ]
  const removed = prunes ? prune(missing, { files, history, force: job.force }, diagnostics) : []
  if (!prunes && isWhole) diagnostics.push(...explainMissing(missing))
  if (!job.dryRun) history.save()
  const { root, dryRun } = job
  const backup = files.hasBackups ? job.backupFolder : undefined
  return {
    root,
    outcomes: settled,
    removed,
    passedOver: plan.passedOver,
    sameAsGame: differences.sameAsGame,
    backup,
    diagnostics: hardenIf(setup.strict, diagnostics),
    dryRun,
  }
}
