// What other packages may use.
export { type Kind, specifierEndings } from './importable.ts'
export { bundlerPlugins } from './plugins.ts'
