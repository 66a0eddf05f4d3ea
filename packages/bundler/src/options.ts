import type { WorkspaceOptions } from '@modbuild/workspace'

/** The options of a workspace, and two more. Paths count from the bundler's root, which is also the default `root`. */
export interface Options extends Omit<WorkspaceOptions, 'cache' | 'onProgress'> {
  /** Targets or groups. Those that `modbuild` alone would build unless given. */
  readonly targets?: readonly string[]
  /** `check` writes no outputs. `off` needs no config, and reads each imported file by itself. */
  readonly mode?: 'build' | 'check' | 'off'
}
