// What other packages may use.
export { tuneFromWorker } from './batch-tuning.ts'
export { runCommandLine } from './main.ts'
export { defineProgram } from './program.ts'
