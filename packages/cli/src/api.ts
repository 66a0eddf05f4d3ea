// What `import … from 'modbuild'` gives. All of it is a promise to users, so add with care.

export { type Config, defineConfig, type ModuleConfig, type ScriptsConfig, type TargetConfig } from '@modbuild/config'
export type {
  CodeFrame,
  Diagnostic,
  Disk,
  Fact,
  FindOptions,
  HasParts,
  Json,
  Library,
  LibraryHost,
  Location,
  NumberOptions,
  Packager,
  PackedResource,
  PackJob,
  Place,
  Plugin,
  Problem,
  Reference,
  Rule,
  Settings,
  Severity,
  SourceFile,
  Target,
  Task,
  TaskContext,
} from '@modbuild/contract'
export { definePlugin, defineTask, InputError, type InputErrorDetails } from '@modbuild/contract'
export type { GameId } from '@modbuild/games'
export type { Actions, CreateWorldOptions, GameObject, World, WorldCall } from '@modbuild/headless'
export { createWorld, loadVirtualMachine, mockActions } from '@modbuild/headless'
