// What other packages may use.
export { specifierEndings } from './importable.ts'
export { bundlerPlugins } from './plugins.ts'
