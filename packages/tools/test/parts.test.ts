import { expect, test } from 'vitest'
import { installedProject } from './installed.ts'

/** Prints the parts that a run has read. */
const SPY = `
const fs = require('node:fs')
const read = fs.readFileSync
const parts = []
fs.readFileSync = (path, ...rest) => {
  parts.push(.../dist.([\\w-]+)\\.cjs$/.exec(path)?.slice(1) ?? [])
  return read(path, ...rest)
}
process.on('exit', () => console.error(parts.join(' ')))`

const CONFIGS = {
  'nasher.cfg': ['[target]\nname = "a"\nfile = "a.mod"\ninclude = "src/*"', 'modbuild'],
  'modbuild.yaml': ['targets: { a: { out: a.mod, sources: src } }', 'modbuild own-config lib-yaml'],
  'modbuild.config.ts': ["export default { targets: { a: { out: 'a.mod', sources: 'src' } } }", 'modbuild own-config'],
}

test.each(Object.keys(CONFIGS))(
  'a build with nothing to do loads only the code for its config, with %s',
  async (name) => {
    const [config, parts] = CONFIGS[name]
    const mod = installedProject({ [name]: config, 'src/a.nss': 'void main() {}', '.spy/spy.cjs': SPY })
    const loaded = () => mod.node('--require', './.spy/spy.cjs', mod.command[1]).stderr.trim().split('\n').at(-1)
    expect(loaded()).toContain('any-build')
    // The stamps of files that have only just been written are not trusted.
    await expect.poll(loaded, { timeout: 20_000, interval: 200 }).toBe(parts)
  },
)

test('a small module is built with the common parts alone', () => {
  const mod = installedProject({
    'nasher.cfg': CONFIGS['nasher.cfg'][0],
    'src/a.nss': 'void main() {}',
    'src/module.ifo.json': '{ "__data_type": "IFO " }',
    'src/a.uti.json': '{ "__data_type": "UTI " }',
    '.spy/spy.cjs': SPY,
  })
  const loaded = (...args) => {
    const { stderr } = mod.node('--require', './.spy/spy.cjs', mod.command[1], ...args)
    return stderr.trim().split('\n').at(-1).split(' ').sort()
  }
  const forScripts = ['any-build', 'lib-picomatch', 'modbuild', 'script-build']
  expect(loaded('compile', 'src', '--out', 'bin')).toEqual(forScripts)
  expect(loaded()).toEqual([...forScripts, 'module-build'].sort())
})

test('a part of another build is refused', () => {
  const mod = installedProject({ 'a.2da': '2DA V2.0\n\n  A\n0 1\n' })
  const part = 'node_modules/modbuild/dist/any-build.cjs'
  mod.write({ [part]: mod.read(part).toString().replace(/^.*/, '// 0123456789abcdef') })
  expect(mod.json('inspect', 'a.2da').diagnostics[0].message).toContain('updated or removed while it was running')
})
