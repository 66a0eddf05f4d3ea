import { bundlerPlugins } from '@modbuild/bundler'
import { HOST } from './host.ts'

export const plugins: ReturnType<typeof bundlerPlugins> = bundlerPlugins(HOST)
