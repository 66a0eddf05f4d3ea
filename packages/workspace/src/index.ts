// What other packages may use.
export { CodeCatalog, findConfig } from '@modbuild/config'
export type {
  BuildReport,
  BuildRequest,
  BuiltSource,
  CacheSummary,
  Chore,
  Explanation,
  HistoryEntry,
  NamePlace,
  Products,
  Progress,
  Source,
  TargetScope,
} from '@modbuild/core'
export {
  BASELINE_FILE,
  BuiltProject,
  FileChecks,
  type Firmness,
  formatBaseline,
  LastBuild,
  mergeLock,
  ProjectView,
  type Renumbering,
  readLock,
  SharedQueue,
  silencingComment,
  summarizeCache,
  TargetView,
  tendCache,
  why,
} from '@modbuild/core'
export { checkOptions, WORKSPACE_KEYS } from './check-options.ts'
export { isUrl, withDownloads } from './download/downloads.ts'
export { extractZip } from './download/extract-zip.ts'
export * from './open-project.ts'
export { openPublicWorkspace } from './open-workspace.ts'
export * from './options.ts'
export { allPlugins, formatsOf } from './plugins.ts'
export { applyRules, filesOf, mainTarget } from './project-files.ts'
export { serveBuild } from './serve-build.ts'
export { jobsOf, startWorker, type WorkerJob } from './threads.ts'
export { VERSION } from './version.ts'
export type { OwnWatchOptions, WatchHooks } from './watch/watch-loop.ts'
export { type OwnBuildOptions, Workspace, withWorkspace } from './workspace.ts'
