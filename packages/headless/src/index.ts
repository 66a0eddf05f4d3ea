// What other packages may use.
export { formatLcov } from './coverage.ts'
export { type CreateWorldOptions, createWorld, loadVirtualMachine } from './create-world.ts'
export { formatJunit } from './junit.ts'
export type { GameObject } from './objects.ts'
export { mockActions, mockedActionsOf, type TestSettings, testPlugin, testResultsIn } from './plugin.ts'
export type { FileResults } from './runner.ts'
export { isUnfinished, type RunOutcome, Session, type SessionOptions } from './session.ts'
export { type Actions, World, type WorldCall } from './world.ts'
