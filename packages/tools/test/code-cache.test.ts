import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { installedProject } from './installed.ts'

/** Prints whether V8 took the cache of each part. A slow machine must not make a run count as long. */
const SPY = `
const vm = require('node:vm')
const taken = []
process.uptime = () => 0.1
vm.Script = class extends vm.Script {
  constructor(...args) {
    super(...args)
    taken.push(this.cachedDataRejected === false)
  }
}
process.on('exit', () => console.error(JSON.stringify(taken)))`

/** Tests may run as root, for whom no folder is read-only. */
const READ_ONLY = `
const fs = require('node:fs')
const { openSync } = fs
const refuse = () => { throw new Error('EACCES') }
fs.accessSync = refuse
fs.openSync = (path, flags, ...rest) => (flags === 'r+' ? refuse() : openSync(path, flags, ...rest))
process.env.HOME = process.env.LOCALAPPDATA = require('node:path').resolve('home')
delete process.env.XDG_CACHE_HOME`

function setUp(spy = SPY) {
  const mod = installedProject({ 'a.nss': 'void main() { PrintString("a"); }', 'spy.cjs': spy, 'home/.keep': '' })
  const compile = () => {
    const run = mod.node('--require', './spy.cjs', mod.command[1], 'compile', 'a.nss', '--out', 'bin')
    expect(run.status).toBe(0)
    return [...new Set(JSON.parse(run.stderr.trim().split('\n').at(-1)))]
  }
  const cachesIn = (folder) =>
    readdirSync(mod.path(folder), { recursive: true })
      .filter((name) => name.includes('.v8cache'))
      .map((name) => join(mod.path(folder), name))
  return { mod, compile, cachesIn }
}

test('the second run takes every cache although V8 is tuned, and writes none', () => {
  const { mod, compile, cachesIn } = setUp()
  expect(compile()).toEqual([false])
  const bytes = mod.read('bin/a.ncs')
  const stamps = () => cachesIn('node_modules/modbuild/dist').map((path) => statSync(path).mtimeMs)
  const before = stamps()
  expect(compile()).toEqual([true])
  expect(stamps()).toEqual(before)
  expect(mod.read('bin/a.ncs')).toEqual(bytes)
})

test('a run that has dropped its compiled code takes nothing from a cache', () => {
  const { mod, compile } = setUp()
  compile()
  mod.write({ 'poor.cjs': `${SPY}\nvm.Script.prototype.createCachedData = () => Buffer.alloc(64)` })
  expect(mod.node('--require', './poor.cjs', mod.command[1], 'compile', 'none.nss').status).toBe(2)
  expect(compile()).toEqual([true])
})

test('a damaged cache is made again', () => {
  const { compile, cachesIn } = setUp()
  compile()
  for (const [index, path] of cachesIn('node_modules/modbuild/dist').entries()) {
    const bytes = readFileSync(path)
    writeFileSync(path, [bytes.fill(0xff, 2000, 3000), bytes.subarray(0, 100), ''][index % 3])
  }
  expect(compile()).toEqual([false])
  expect(compile()).toEqual([true])
})

test("a read-only install keeps its caches in the user's folder, and deletes old ones there", () => {
  const { compile, cachesIn } = setUp(SPY + READ_ONLY)
  compile()
  expect(compile()).toEqual([true])
  expect(cachesIn('node_modules/modbuild/dist')).toEqual([])
  const [first] = cachesIn('home')
  const old = join(first, '..', 'old.v8cache')
  for (const path of [old, first]) writeFileSync(path, '')
  utimesSync(old, 0, 0)
  compile()
  expect(cachesIn('home')).not.toContain(old)
})
