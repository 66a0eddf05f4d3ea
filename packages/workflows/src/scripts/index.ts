// What other packages may use.
export { type CompileOptions, compile } from './compile.ts'
export { disassemble } from './disasm.ts'
export { formatScripts } from './format.ts'
export { findMissing, type MissingReport } from './missing.ts'
export { compileBeside, expandWord } from './nwnsc.ts'
export { type RunOptions, runConsole, runScript } from './run.ts'
export { runTests, type TestOptions, type TestReport } from './test.ts'
export { inPlaceProject, toolsetFolder } from './toolset-folder.ts'
