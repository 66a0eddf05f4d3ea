import { spawnSync } from 'node:child_process'
import { cpSync, mkdirSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { publishedFiles } from '../src/executable/contents.ts'
import { MANIFEST, ROOT } from '../src/root.ts'
import { project } from './rig.ts'

/** A project that has the published files in its node_modules, as after an install but with no registry. */
export function installedProject(files = {}, packages = []) {
  const folder = project({ 'package.json': '{ "type": "module" }', ...files })
  for (const path of publishedFiles()) cpSync(join(ROOT, path), folder.path(`node_modules/modbuild/${path}`))
  for (const name of new Set([...Object.keys(MANIFEST.dependencies), '@types', ...packages])) {
    mkdirSync(dirname(folder.path(`node_modules/${name}`)), { recursive: true })
    symlinkSync(join(ROOT, 'node_modules', name), folder.path(`node_modules/${name}`), 'junction')
  }
  const node = (...args) => {
    const options = { cwd: folder.root, env: folder.env, encoding: 'utf8' }
    const { status, stdout, stderr } = spawnSync(process.execPath, args, options)
    return { status, stdout, stderr }
  }
  const bin = folder.path('node_modules/modbuild/bin/modbuild.cjs')
  return {
    ...folder,
    node,
    command: [process.execPath, bin],
    json: (...args) => JSON.parse(node(bin, ...args, '--reporter', 'json').stdout),
    tsc: (...args) =>
      node(join(ROOT, 'node_modules/typescript/bin/tsc'), '--noEmit', '--strict', '--types', 'node', ...args),
  }
}
