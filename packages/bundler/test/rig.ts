import { spawn, spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { project } from '@modbuild/tools/rig'
import { ROOT } from '@modbuild/tools/root'
import { expect, onTestFinished } from 'vitest'

export const MOD = {
  'mod/modbuild.yaml': `targets:
  text: { out: demo.tlk, sources: text }
  module: { out: demo.mod, sources: src, uses: text }`,
  'mod/text/demo.tlk.yaml': 'entries:\n  0: Bad Strref\n  ember_name: Glühende Kohle',
  'mod/src/charms.2da.csv': 'row,Label,Name,Cost\n0,spark,,5',
  'mod/src/charms.2da.patch.yaml': 'ember: { Label: ember, Name: "tlk:ember_name", Cost: 20 }',
  'mod/src/coal.uti.json': JSON.stringify({
    __data_type: 'UTI ',
    Tag: { type: 'cexostring', value: 'coal' },
    Charm: { type: 'int', value: 'charms.2da:ember' },
    LocalizedName: { type: 'cexolocstring', value: { 0: 'Coal' } },
  }),
  'mod/src/hello.nss': 'void main() { PrintInteger(1); }\n',
  'shop_de.le_strings.yaml': 'CAP: Mütze',
  'package.json': '{ "type": "module" }',
  'main.js': `
    import charms from './mod/src/charms.2da.csv'
    import text from './mod/text/demo.tlk.yaml'
    import coal from './mod/src/coal.uti.json?data'
    import shop from './shop_de.le_strings.yaml'
    const { Label, Name, Cost } = charms.rows[coal.Charm]
    console.log(Label, text.texts[Name - 0x1000000], Cost, charms.rows[0].Name, coal.LocalizedName.texts[0], shop.de.CAP)`,
}

export const PRINTED = 'ember Glühende Kohle 20 null Coal Mütze\n'

const bin = (path) => join(ROOT, 'node_modules', path)

/** For each bundler, its config around the plugin's options, and what to run. All write `dist/main.js`. */
export const BUNDLERS = {
  vite: {
    config: (options) => ({
      'vite.config.js': `import modbuild from 'modbuild/vite'
        export default {
          plugins: [modbuild(${options})],
          build: { rollupOptions: { input: 'main.js', output: { entryFileNames: 'main.js' } } },
        }`,
    }),
    build: [bin('vite/bin/vite.js'), 'build'],
  },
  rollup: {
    config: (options) => ({
      'rollup.config.js': `import modbuild from 'modbuild/rollup'
        export default { input: 'main.js', output: { dir: 'dist' }, plugins: [modbuild(${options})] }`,
    }),
    build: [bin('rollup/dist/bin/rollup'), '--config'],
  },
  esbuild: {
    config: (options) => ({
      'build.cjs': `const { build, context } = require('esbuild')
        const modbuild = require('modbuild/esbuild')
        const options = { entryPoints: ['main.js'], bundle: true, outdir: 'dist', plugins: [modbuild(${options})] }
        if (process.argv.includes('--watch')) context(options).then((made) => made.watch())
        else build(options).catch(() => { process.exitCode = 1 })`,
    }),
    build: ['build.cjs'],
  },
}

/** A web project with modbuild and the real bundler installed. */
export function site(name, files = MOD, options = "{ root: 'mod' }") {
  const { config, build } = BUNDLERS[name]
  const folder = project({ ...files, ...config(options) })
  mkdirSync(folder.path('node_modules'))
  symlinkSync(ROOT, folder.path('node_modules/modbuild'), 'junction')
  symlinkSync(bin(name), folder.path(`node_modules/${name}`), 'junction')
  const how = { cwd: folder.root, env: { ...folder.env, NO_COLOR: '1' } }
  const node = (...args) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { ...how, encoding: 'utf8', timeout: 50_000 })
    return { status, said: stdout + stderr }
  }
  const start = (...args) => {
    const child = spawn(process.execPath, args, how)
    const running = { said: '' }
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (running.said += text))
    onTestFinished(() => child.kill('SIGKILL') && new Promise((resolve) => child.on('exit', resolve)))
    return running
  }
  return {
    ...folder,
    start,
    bundle: () => node(...build),
    watch: () => start(...build, '--watch'),
    printed: () => (existsSync(folder.path('dist/main.js')) ? node('dist/main.js').said : undefined),
  }
}

export const soon = (look) => expect.poll(look, { timeout: 30_000, interval: 100 })
