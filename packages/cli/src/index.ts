// What other packages may use.
export { beforeWorkerStarts, loadWithUsualFlags, startBatch } from './batch-tuning.ts'
export { runCommandLine } from './main.ts'
export { defineProgram } from './program.ts'
