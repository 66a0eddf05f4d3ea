// What `import … from 'modbuild'` gives. All of it is a promise to users, so add with care.

import { openPublicWorkspace, type PublicWorkspace, type WorkspaceOptions } from '@modbuild/workspace'
import { HOST } from './host.ts'

export {
  type Config,
  defineConfig,
  type InstallerConfig,
  type ModuleConfig,
  type ScriptsConfig,
  type TargetConfig,
} from '@modbuild/config'
export type {
  ByteSink,
  Change,
  CodeFrame,
  ComparedFile,
  Comparer,
  Converter,
  DataImport,
  Diagnostic,
  Disk,
  Fact,
  Facts,
  FileParts,
  FindOptions,
  Fix,
  Format,
  FormatContext,
  HasParts,
  ItemStep,
  Json,
  KeptNotes,
  Library,
  LibraryHost,
  LinkContext,
  LinkedSource,
  Linker,
  LocateRequest,
  Location,
  Mention,
  MentionPlace,
  NameToNumber,
  Naming,
  NumberOptions,
  Packager,
  PackedResource,
  PackJob,
  PatchForm,
  PatchJob,
  Place,
  Plugin,
  Problem,
  Reference,
  RelatedPlace,
  Remark,
  Resolver,
  ResourceOptions,
  Rule,
  Scanner,
  Settings,
  Severity,
  SourceFile,
  Step,
  StreamingConverter,
  Target,
  Task,
  TaskContext,
  Tree,
  Wording,
} from '@modbuild/contract'
export {
  chooseSource,
  DiagnosticList,
  definePlugin,
  defineTask,
  didYouMean,
  InputError,
  type InputErrorDetails,
  isInputError,
  nearest,
  SourceText,
  suggesting,
} from '@modbuild/contract'
export type { NamePlace, Progress, TaskResult } from '@modbuild/core'
export type { GameId } from '@modbuild/games'
export type { Actions, CreateWorldOptions, GameObject, World, WorldCall } from '@modbuild/headless'
export { createWorld, loadVirtualMachine, mockActions } from '@modbuild/headless'
export type {
  BuildOptions,
  PublicWorkspace as Workspace,
  Report,
  Watcher,
  WatchOptions,
  WorkspaceOptions,
} from '@modbuild/workspace'

/** Opens the project in a folder. It rejects with an error that has `diagnostics` if the config cannot be used. */
export function openWorkspace(options: WorkspaceOptions = {}): Promise<PublicWorkspace> {
  return openPublicWorkspace(HOST, options)
}
