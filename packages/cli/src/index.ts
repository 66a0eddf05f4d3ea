// What other packages may use.
export { tuneForBatch } from './batch-tuning.ts'
export { planBuild } from './commands/build.ts'
export type { Host, Invocation } from './invocation.ts'
export { openProject } from './open-project.ts'
export { defineProgram } from './program.ts'
export { printable } from './reporters/pretty.ts'
export { Reporter } from './reporters/reporter.ts'
export { ConfigFiles } from './watch/config-files.ts'
