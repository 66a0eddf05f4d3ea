// Loads the parts of the bundle, each when it is first needed and through V8's code cache, which saves compiling it.
const fs = require('node:fs')
const { join } = require('node:path')
const { Script } = require('node:vm')

const DIST = join(__dirname, '..', 'dist')
/** The first few runs this long add what they have compiled to the cache. Later ones would add little. */
const LONG_RUN_MS = 500
const MAX_RENEWALS = 8
/** Each takes milliseconds to load, and a build with nothing to do calls none. */
const SLOW_MODULES = ['node:child_process', 'node:worker_threads', 'node:zlib']

/**
 * @typedef {object} Loaded
 * @property {any} bundle The exports of `packages/public/src/bundle.ts`.
 * @property {() => void} saveCodeCache
 */

/**
 * @typedef {object} Part
 * @property {string} buildId
 * @property {Record<number, () => unknown>} modules Each loads one module that the part lends to others.
 * @property {() => void} saveCodeCache
 */

/** @type {Map<string, Part>} */
const parts = new Map()
/** @type {Loaded | undefined} */
let loaded

/** @param {string} path @returns {Buffer | undefined} */
function readIfPresent(path) {
  try {
    return fs.readFileSync(path)
  } catch {
    return undefined
  }
}

/** @param {string} path @param {Buffer} bytes @returns {void} */
function writeIfPossible(path, bytes) {
  try {
    fs.writeFileSync(`${path}.${process.pid}`, bytes)
    fs.renameSync(`${path}.${process.pid}`, path)
  } catch {
    // A read-only install only starts more slowly.
  }
}

/** @param {string} id @returns {unknown} */
function requireLazily(id) {
  return SLOW_MODULES.includes(id) ? new Proxy({}, { get: (_target, key) => require(id)[key] }) : require(id)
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
  const source = readIfPresent(filename)?.toString('latin1')
  if (source === undefined) return undefined
  const buildId = source.slice(3, source.indexOf('\n'))
  // V8 holds a cache only to the length of its source, so the name must tell builds apart.
  const cacheFile = join(DIST, `${name}-${buildId}-${process.version}-${process.arch}.v8cache`)
  // Its last byte counts how often it has been renewed.
  const saved = readIfPresent(cacheFile)
  const script = new Script(source, { filename, cachedData: saved?.subarray(0, -1) })
  const module = { exports: {} }
  const importMeta = {
    dirname: DIST,
    buildId,
    /** @returns {string} */
    get url() {
      return require('node:url').pathToFileURL(filename).href
    },
  }
  script.runInThisContext()(module, requireLazily, borrow, importMeta, DIST)

  const saveCodeCache = () => {
    const renewals = script.cachedDataRejected ? undefined : saved?.at(-1)
    if (renewals !== undefined && (renewals >= MAX_RENEWALS || process.uptime() * 1000 < LONG_RUN_MS)) return
    writeIfPossible(cacheFile, Buffer.concat([script.createCachedData(), Buffer.of((renewals ?? -1) + 1)]))
  }
  const part = { buildId, modules: module.exports, saveCodeCache }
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
  loaded = {
    bundle: start.modules[0](),
    saveCodeCache: () => {
      for (const part of parts.values()) part.saveCodeCache()
    },
  }
  return loaded
}

module.exports = { load }
