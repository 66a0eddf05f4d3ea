export { bundlerPlugins } from '@modbuild/bundler'
