import type { Setup } from '@modbuild/workspace'
import type { Command } from 'commander'
import type { Reporter } from './reporters/reporter.ts'

/** One call of the command line. */
export interface Invocation {
  /** What the flags ask of a workspace. Its root is the working folder, with `-C` applied. */
  readonly setup: Setup
  readonly reporter: Reporter
}

/** These stand for success, errors in the mod, and a wrong call or config. */
export type ExitCode = 0 | 1 | 2

/** Turns a command's body into its action. The body gets the call, then the command's arguments, and then its flags. */
export type Dispatch = <Args extends unknown[]>(
  body: (call: Invocation, ...args: Args) => Promise<ExitCode>,
) => (...args: Args) => Promise<void>

/** Adds a command to the program. Each loads its workflow only when it runs. */
export type CommandDefinition = (program: Command, dispatch: Dispatch) => void
