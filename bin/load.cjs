// Loads the parts of the bundle, each when it is first needed and through V8's code cache, which saves compiling it.
const fs = require('node:fs')
const { join } = require('node:path')
const { Script } = require('node:vm')

const DIST = join(__dirname, '..', 'dist')
/** A cache stops growing when it has served this many kinds of run. */
const MAX_KINDS = 12
/** In a run this long, V8 drops the compiled code of what ran early, so a cache that is made then has gaps. */
const LONG_RUN_S = 2
/** Caches in the user's folder outlive their install, so they are deleted at this age. */
const MAX_AGE_MS = 30 * 24 * 60 * 60 * 1000
/** Each takes milliseconds to load, and a build with nothing to do calls none. */
const SLOW_MODULES = ['node:child_process', 'node:worker_threads', 'node:zlib']

/**
 * @typedef {object} Loaded
 * @property {any} bundle The exports of `packages/public/src/bundle.ts`.
 * @property {(exitCode: number) => void} saveCodeCache
 */

/**
 * @typedef {object} Part
 * @property {string} buildId
 * @property {Record<number, () => unknown>} modules Each loads one module that the part lends to others.
 * @property {Script} script
 * @property {string} cacheName
 * @property {string[]} kinds The kinds of run whose compiled functions its cache holds.
 * @property {Buffer} [cached] The data of that cache.
 */

/** @type {Map<string, Part>} */
const parts = new Map()
/** @type {Loaded | undefined} */
let loaded

/** V8 takes a code cache only under the flags that it was made with, so whoever changes them replaces this. */
const hooks = { aroundLoad: (/** @type {() => any} */ load) => load() }

/** Gives nothing if the work fails. @template Value @param {() => Value} work @returns {Value | undefined} */
function attempt(work) {
  try {
    return work()
  } catch {
    return undefined
  }
}

/** Where the caches of a read-only install go. @returns {string} */
function userFolder() {
  const { LOCALAPPDATA, XDG_CACHE_HOME } = process.env
  const inHome = (/** @type {string} */ path) => join(require('node:os').homedir(), path)
  if (process.platform === 'win32') return join(LOCALAPPDATA || inHome('AppData/Local'), 'modbuild/code')
  if (process.platform === 'darwin') return inHome('Library/Caches/modbuild/code')
  return join(XDG_CACHE_HOME?.startsWith('/') ? XDG_CACHE_HOME : inHome('.cache'), 'modbuild/code')
}

/** It throws if the install is read-only. @returns {string} */
function writableDist() {
  // Windows calls every folder writable, so there a file that opens for writing stands for it.
  if (process.platform === 'win32') fs.closeSync(fs.openSync(join(DIST, 'index.cjs'), 'r+'))
  else fs.accessSync(DIST, fs.constants.W_OK)
  return DIST
}

/** @type {string | undefined} */
let cacheFolder

/** @returns {string} */
function findCacheFolder() {
  cacheFolder ??= attempt(writableDist) ?? userFolder()
  return cacheFolder
}

/** @param {Buffer} bytes @returns {string} */
function sealOf(bytes) {
  return require('node:crypto').hash('sha1', bytes)
}

/**
 * A cache is V8's data, and then a line with its hash and its kinds. V8 would run damaged data without a check.
 * @param {string} name @returns {{ data: Buffer, kinds: string[] } | undefined}
 */
function readCache(name) {
  const bytes = attempt(() => fs.readFileSync(join(findCacheFolder(), name)))
  if (!bytes) return undefined
  const end = bytes.lastIndexOf('\n')
  const [seal, ...kinds] = bytes.toString('latin1', end + 1).split(' ')
  const data = bytes.subarray(0, end)
  return seal === sealOf(data) ? { data, kinds } : undefined
}

/** @param {Part} part @param {string} kind @returns {void} */
function writeCache({ script, cacheName, kinds, cached }, kind) {
  const path = join(findCacheFolder(), cacheName)
  // This is opened first, so that no time goes into a cache that cannot be written.
  const file = fs.openSync(`${path}.${process.pid}`, 'w')
  try {
    const made = script.createCachedData()
    // Even a short run drops compiled code if it collects much garbage, and a cache must not lose by that.
    const data = cached && cached.length > made.length ? cached : made
    fs.writeFileSync(file, Buffer.concat([data, Buffer.from(`\n${[sealOf(data), ...kinds, kind].join(' ')}`)]))
  } finally {
    fs.closeSync(file)
  }
  fs.renameSync(`${path}.${process.pid}`, path)
}

/** @param {string} folder @returns {void} */
function prepareUserFolder(folder) {
  // Not `recursive`, which never ends on some paths that cannot exist.
  for (const path of ['../..', '..', '.']) attempt(() => fs.mkdirSync(join(folder, path), { mode: 0o700 }))
  for (const path of fs.readdirSync(folder).map((name) => join(folder, name))) {
    if (path.includes('.v8cache') && Date.now() - fs.statSync(path).mtimeMs > MAX_AGE_MS) fs.unlinkSync(path)
  }
}

/**
 * V8 compiles a function when it is first called, so a cache holds only what has run. Each new kind of run adds its
 * share. Runs are of one kind if they load the same parts and end alike. Without a cache, a run only starts slowly.
 * @param {number} exitCode @returns {void}
 */
function saveCodeCache(exitCode) {
  const isLong = process.uptime() > LONG_RUN_S
  const kind = isLong ? 'long' : [exitCode, ...[...parts.keys()].sort()].join()
  const due = [...parts.values()].filter(({ kinds }) =>
    isLong ? kinds.length === 0 : kinds.length < MAX_KINDS && !kinds.includes(kind),
  )
  if (due.length > 0 && cacheFolder !== DIST) attempt(() => prepareUserFolder(findCacheFolder()))
  for (const part of due) attempt(() => writeCache(part, kind))
}

/** @param {string} id @returns {unknown} */
function requireLazily(id) {
  if (!SLOW_MODULES.includes(id)) return require(id)
  /** @type {any} */
  let module
  const get = (/** @type {object} */ _target, /** @type {string | symbol} */ key) => {
    module ??= hooks.aroundLoad(() => require(id))
    return module[key]
  }
  return new Proxy({}, { get })
}

/** @param {string} name @param {number} key @returns {unknown} */
function borrow(name, key) {
  const part = parts.get(name) ?? loadPart(name)
  if (!part || part.buildId !== parts.get('modbuild')?.buildId) {
    throw new Error('modbuild was updated or removed while it was running. Start it again.')
  }
  return part.modules[key]()
}

/** @param {string} name @returns {Part | undefined} */
function loadPart(name) {
  const filename = join(DIST, `${name}.cjs`)
  // A part is ASCII, and its first line is a comment with the hash of all parts.
  const source = attempt(() => fs.readFileSync(filename, 'latin1'))
  if (source === undefined) return undefined
  const buildId = source.slice(3, source.indexOf('\n'))
  // V8 holds a cache only to the length of its source, so the name must tell builds apart.
  const cacheName = `${name}-${buildId}-${process.version}-${process.arch}.v8cache`
  const saved = readCache(cacheName)
  /** @type {Script} */
  const script = hooks.aroundLoad(() => new Script(source, { filename, cachedData: saved?.data }))
  const module = { exports: {} }
  const importMeta = {
    dirname: DIST,
    buildId,
    hooks,
    /** @returns {string} */
    get url() {
      return require('node:url').pathToFileURL(filename).href
    },
  }
  script.runInThisContext()(module, requireLazily, borrow, importMeta, DIST)
  const { kinds = [], data: cached } = (!script.cachedDataRejected && saved) || {}
  const part = { buildId, modules: module.exports, script, cacheName, kinds, cached }
  parts.set(name, part)
  return part
}

/** @returns {Loaded} */
function load() {
  if (loaded) return loaded
  const start = loadPart('modbuild')
  if (!start) {
    console.error(
      'modbuild is not built. In a clone, run "npm run build"; otherwise install it without --ignore-scripts.',
    )
    process.exit(2)
  }
  loaded = { bundle: start.modules[0](), saveCodeCache }
  return loaded
}

module.exports = { load }
