import { hash } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { brotliCompressSync, brotliDecompressSync } from 'node:zlib'
import { startCacheServer } from '@modbuild/tools/cache-server'
import fc from 'fast-check'
import { describe, expect, onTestFinished, test } from 'vitest'
import { decodeCatalog, encodeCatalog } from '../src/remote/catalog.ts'
import { engine, textOf, toyPlugin } from './rig.ts'

const FILES = { 'src/a.txt.in': 'alpha', 'src/b.txt.in': 'beta', 'src/c.txt': 'gamma' }
const OUTPUT = ['a.txt=alpha', 'b.txt=beta', 'c.txt=gamma']
const ALL = ['src/a.txt.in', 'src/b.txt.in']

async function server() {
  const cache = await startCacheServer()
  onTestFinished(cache.close)
  return cache
}

/** Another machine: its own folder and local cache. */
function clone(cache, files = FILES, fields = {}, plugin = undefined) {
  const rig = engine(files, plugin)
  const remote = { url: `${cache.url}/mod/`, isReadOnly: false, timeoutMs: 20_000, version: '1', ...fields }
  return Object.assign(rig, { shared: (request) => rig.build(request, { remote }) })
}

async function stocked(files = FILES, fields = {}) {
  const cache = await server()
  await clone(cache, files, fields).shared()
  return cache
}

function many(count, text = (i) => `text ${i}`) {
  return Object.fromEntries(Array.from({ length: count }, (_, i) => [`src/f${i}.txt.in`, text(i)]))
}

function store(cache, content) {
  const stored = brotliCompressSync(content)
  cache.entries.set(`/mod/cas/${hash('sha256', stored)}`, stored)
  return hash('sha256', stored)
}

/** Rewrites the catalogue as someone who may write to the server could, with every hash right. */
function forge(cache, change) {
  for (const [path, pointer] of cache.entries) {
    if (!path.includes('/ac/')) continue
    const id = pointer.toString('latin1').split(' ')[2]
    const catalog = JSON.parse(brotliDecompressSync(cache.entries.get(`/mod/cas/${id}`)).toString())
    change(catalog)
    const forged = pointer.toString('latin1').replace(id, store(cache, JSON.stringify(catalog)))
    cache.entries.set(path, Buffer.from(forged, 'latin1'))
  }
}

describe('sharing', () => {
  test('another clone runs nothing, writes nothing, and keeps what it took', async () => {
    const cache = await stocked()
    const rig = clone(cache)
    expect(await rig.shared()).toMatchObject({
      codes: [],
      tasks: { ran: 0, cached: 3 },
      remote: { hits: 3, bytesWritten: 0 },
    })
    expect(rig.output()).toEqual(OUTPUT)
    expect(rig.why('a.txt')).toEqual(['it had not been built before, and the remote cache had the result'])
    rig.write({ 'src/a.txt.in': 'new' })
    expect((await rig.build()).runs).toEqual(['src/a.txt.in'])
  })

  test('a revised resource travels with what it was before, which other tasks build on', async () => {
    const run = async (context, path) =>
      textOf(context, path) + (path.includes('b.txt') ? (await context.resource('a.txt')).bytes : '')
    const revisers = [{ needs: 'c.txt', accepts: () => true, revise: async (_, __, bytes) => Buffer.from(`${bytes}!`) }]
    const cache = await server()
    const [first, second] = [0, 1].map(() => clone(cache, FILES, {}, toyPlugin(run, { revisers })))
    await first.shared()
    expect((await second.shared()).runs).toEqual([])
    second.write({ 'src/b.txt.in': 'new ' })
    expect((await second.build()).runs).toEqual(['src/b.txt.in'])
    expect(second.output().slice(0, 2)).toEqual(['a.txt=alpha!', 'b.txt=new alpha!'])
  })

  test('many small results take few requests, and an edit uploads only its own', async () => {
    const files = many(400, (i) => hash('sha512', `${i}`).repeat(200))
    const cache = await stocked(files)
    const rig = clone(cache, files)
    // Two pointers, the catalogue, and 10 MB in bundles of 4.
    expect((await rig.shared()).remote).toMatchObject({ hits: 400, requests: 6 })
    const before = new Set(cache.entries.keys())
    rig.write({ 'src/f7.txt.in': 'edited' })
    await rig.shared()
    const added = [...cache.entries].filter(([path]) => !before.has(path) && path.includes('/cas/'))
    expect(added.map(([, stored]) => brotliDecompressSync(stored).toString().slice(0, 8))).toEqual([
      'edited',
      '{"reads"',
    ])
  })

  test('a clone with edits of its own runs only those', async () => {
    const rig = clone(await stocked(), { ...FILES, 'src/b.txt.in': 'mine' })
    expect((await rig.shared()).runs).toEqual(['src/b.txt.in'])
    expect(rig.output()).toEqual(['a.txt=alpha', 'b.txt=mine', 'c.txt=gamma'])
  })

  test('a branch is found though another was built later, and by a clone that has built before', async () => {
    const cache = await stocked(many(9))
    await clone(
      cache,
      many(9, (i) => `other ${i}`),
    ).shared()
    const rig = clone(cache, { ...many(9), 'src/f1.txt.in': 'old' })
    await rig.build()
    rig.write(many(9))
    expect(await rig.shared()).toMatchObject({ runs: [], remote: { hits: 1 } })
    expect(await clone(cache, many(9)).shared()).toMatchObject({ runs: [] })
  })

  test('a build that had nothing to do still fills a cache that is new to it, once', async () => {
    const cache = await server()
    const rig = clone(cache)
    await rig.build()
    await sleep(50)
    await rig.build()
    expect((await rig.shared()).remote.bytesWritten).toBeGreaterThan(0)
    expect((await rig.shared()).remote?.bytesWritten ?? 0).toBe(0)
    expect((await clone(cache).shared()).runs).toEqual([])
  })

  test('read-only writes nothing', async () => {
    const cache = await server()
    expect((await clone(cache, FILES, { isReadOnly: true }).shared()).codes).toEqual([])
    expect(cache.entries.size).toBe(0)
  })

  test('warnings are shared, and failures are not', async () => {
    const plugin = () =>
      toyPlugin((context, path) => {
        const severity = textOf(context, path) === 'alpha' ? 'warning' : 'error'
        context.report({ severity, code: `toy/${severity}`, message: 'Hm.' })
      })
    const cache = await server()
    await clone(cache, FILES, {}, plugin()).shared()
    expect(await clone(cache, FILES, {}, plugin()).shared()).toMatchObject({
      runs: ['src/b.txt.in'],
      codes: ['toy/warning', 'toy/error'],
    })
  })

  test('after any edits on two machines, a shared build equals a clean one', async () => {
    const index = { name: 'index', run: (context, path) => ({ parts: JSON.parse(textOf(context, path)) }) }
    const plugin = () =>
      toyPlugin(
        async (context, path) => {
          const [value] = await context.getParts(index, 'src/index.txt', [textOf(context, path)])
          return `${value} ${context.setting('mode')}`
        },
        { tasks: [index] },
      )
    const state = fc.record({
      machine: fc.nat(1),
      mode: fc.nat(1),
      keys: fc.array(fc.constantFrom('x', 'y'), { minLength: 2, maxLength: 2 }),
      parts: fc.record({ x: fc.nat(1), y: fc.nat(1) }),
    })
    let hits = 0
    const property = fc.asyncProperty(fc.array(state, { minLength: 8, maxLength: 8 }), async (states) => {
      const cache = await server()
      const machines = [0, 1].map(() => clone(cache, {}, {}, plugin()))
      for (const { machine, mode, keys, parts } of states) {
        const rig = machines[machine]
        rig.settings = { mode }
        rig.write({ 'src/a.in': keys[0], 'src/b.in': keys[1], 'src/index.txt': JSON.stringify(parts) })
        hits += (await rig.shared()).remote?.hits ?? 0
        expect(rig.output().slice(0, 2)).toEqual([`a=${parts[keys[0]]} ${mode}`, `b=${parts[keys[1]]} ${mode}`])
      }
    })
    await fc.assert(property, { seed: 1, numRuns: 15 })
    expect(hits).toBeGreaterThan(20)
  })

  test('no more than eight requests are under way at once', async () => {
    const cache = await server()
    let [open, most] = [0, 0]
    cache.intercept = async () => {
      most = Math.max(most, ++open)
      await sleep(300)
      open--
    }
    await clone(
      cache,
      many(12, (i) => `${i}`.padEnd(3e6)),
    ).shared()
    expect(most).toBeGreaterThan(1)
    expect(most).toBeLessThanOrEqual(8)
  })
})

describe('a faulty server', () => {
  const answer = (status, body) => (_request, response) => !!response.writeHead(status).end(body)
  const forBundles = (fault) => (request, response) => request.url.includes('/cas/') && fault(request, response)
  const trickle = (_request, response) => {
    const timer = setInterval(() => response.write('x'), 20)
    return !!response.on('close', () => clearInterval(timer))
  }
  const flood = (_request, response) => {
    const more = () => response.write(Buffer.alloc(1 << 20))
    response.on('drain', more)
    more()
    return true
  }

  test.each([
    ['is silent', () => true, 'unavailable', 'is too slow'],
    ['trickles', trickle, 'unavailable', 'is too slow'],
    ['trickles content', forBundles(trickle), 'unavailable', 'is too slow'],
    ['hangs up', (request) => !!request.socket.destroy(), 'unavailable', 'cannot be reached'],
    ['fails', answer(500), 'unavailable', 'failed with HTTP status 500'],
    ['wants a token', answer(401), 'refused', 'refused to read with HTTP status 401'],
    ['redirects', answer(302), 'refused', 'refused to read with HTTP status 302'],
    ['gives a login page', answer(200, '<html>'), 'bad-entry', 'is damaged'],
    ['gives nothing', answer(200), 'bad-entry', 'is damaged'],
    [
      'never stops',
      (request, response) => request.method === 'GET' && flood(request, response),
      'bad-entry',
      'is too long',
    ],
  ])('that %s costs one warning, even when strict', async (_name, intercept, code, words) => {
    const cache = Object.assign(await stocked(), { intercept })
    const rig = clone(cache, FILES, { timeoutMs: words === 'is too slow' ? 300 : 20_000 })
    const report = await rig.shared({ strict: true })
    expect(report).toMatchObject({ ok: true, runs: ALL, codes: [`remote/${code}`] })
    expect(report.diagnostics[0].message).toContain(words)
    expect(rig.output()).toEqual(OUTPUT)
  })

  test('that is absent is asked once', async () => {
    const cache = await server()
    cache.close()
    const report = await clone(cache).shared()
    expect(report).toMatchObject({ ok: true, codes: ['remote/unavailable'], remote: { requests: 1 } })
  })

  test('that fails twice is tried a third time', async () => {
    const cache = await stocked()
    const faults = [answer(503), (request) => !!request.socket.destroy()]
    cache.intercept = (request, response) => faults.shift()?.(request, response)
    expect(await clone(cache).shared()).toMatchObject({ runs: [], codes: [] })
  })

  test('that would not take a build gets it from the next', async () => {
    const cache = await server()
    cache.intercept = (request, response) => request.method === 'PUT' && answer(413)(request, response)
    const rig = clone(cache)
    expect((await rig.shared()).diagnostics[0].hint).toContain('client_max_body_size')
    cache.intercept = undefined
    await rig.shared()
    expect((await clone(cache).shared()).runs).toEqual([])
  })

  test.each([
    ['lost', () => undefined],
    ['flipped', (bytes) => bytes.map((byte, i) => (i === 20 % bytes.length ? byte ^ 1 : byte))],
    ['cut short', (bytes) => bytes.subarray(0, 9)],
  ])('with any one entry %s, the output is right and the next clone is served', async (_name, damage) => {
    for (let index = 0; index < 4; index++) {
      const cache = await stocked()
      expect(cache.entries.size).toBe(4)
      const [path, bytes] = [...cache.entries][index]
      if (damage(bytes)) cache.entries.set(path, damage(bytes))
      else cache.entries.delete(path)
      const rig = clone(cache)
      expect((await rig.shared()).ok).toBe(true)
      expect(rig.output()).toEqual(OUTPUT)
      expect((await clone(cache).shared()).runs).toEqual([])
    }
  })

  test.each([
    ['a list that is none', ({ rows }) => Object.assign(rows[0][1], { resources: 7 })],
    ['a read that is not there', ({ rows }) => rows[0][1].reads.push(999)],
    [
      'an error',
      ({ rows }) => Object.assign(rows[0][1], { diagnostics: [{ severity: 'error', code: 'a/b', message: '' }] }),
    ],
    ['a wrong size', ({ rows }) => rows[0][1].resources[0].size++],
    ['a circle', ({ rows, reads }) => rows[0][1].reads.push(reads.push(['task', rows[0][0], '']) - 1)],
    ['a file that it did not read', ({ rows }) => Object.assign(rows[0][1].resources[0], { file: 'src/c.txt' })],
    ['swapped results', ({ bundles }) => bundles[0].blobs.reverse()],
  ])('a catalogue with %s is not believed', async (_name, change) => {
    const cache = await stocked()
    forge(cache, change)
    const rig = clone(cache)
    const report = await rig.shared()
    expect(report.ok).toBe(true)
    expect(report.runs).toContain('src/a.txt.in')
    expect(rig.output()).toEqual(OUTPUT)
  })
})

describe('a server that answers 403', () => {
  const forbid = (cache, isForbidden) =>
    Object.assign(cache, { intercept: (request, response) => isForbidden(request) && !!response.writeHead(403).end() })
  const likeS3 = (cache) => forbid(cache, ({ method, url }) => method === 'GET' && !cache.entries.has(url))

  test('for a miss, as S3 does, is filled and then serves a clone with an edit', async () => {
    const cache = likeS3(await server())
    expect((await clone(cache).shared()).codes).toEqual([])
    const edited = clone(cache, { ...FILES, 'src/b.txt.in': 'mine' }, { isReadOnly: true })
    expect(await edited.shared()).toMatchObject({ codes: [], runs: ['src/b.txt.in'] })
    // Another version misses every entry, and still knows that it may read.
    expect(await clone(cache, FILES, { isReadOnly: true, version: '2' }).shared()).toMatchObject({
      codes: [],
      runs: ALL,
    })
  })

  test.each([
    ['all, to a reader', () => true, true, 'refused to read'],
    ['all, to a writer', () => true, false, 'refused to write'],
    ['reads, to a writer', ({ method }) => method === 'GET', false, 'refused to read'],
  ])('for %s, gets a warning', async (_name, isForbidden, isReadOnly, words) => {
    const report = await clone(forbid(await stocked(), isForbidden), FILES, { isReadOnly }).shared()
    expect(report).toMatchObject({ ok: true, runs: ALL, codes: ['remote/refused'] })
    expect(report.diagnostics[0].message).toContain(`${words} with HTTP status 403`)
  })
})

describe('a key', () => {
  const swap = ({ rows }) => {
    rows[0][1].resources[0] = { ...rows[1][1].resources[0], name: 'a.txt' }
  }

  test('is what stops a well-formed lie', async () => {
    const cache = await stocked(FILES, { key: 'k' })
    expect((await clone(cache, FILES, { key: 'k' }).shared()).runs).toEqual([])
    forge(cache, swap)
    const [trusting, careful] = [clone(cache), clone(cache, FILES, { key: 'k' })]
    await trusting.shared()
    expect(trusting.output()[0]).toBe('a.txt=beta')
    expect((await careful.shared()).codes).toEqual(['remote/bad-entry'])
    expect(careful.output()).toEqual(OUTPUT)
  })

  test.each([
    [undefined, 'is not signed.'],
    ['other', 'is not signed with this key.'],
  ])('refuses what was written with the key %s', async (key, words) => {
    const report = await clone(await stocked(FILES, { key }), FILES, { key: 'k' }).shared()
    expect(report.runs).toEqual(ALL)
    expect(report.diagnostics[0].message).toContain(words)
  })
})

test('a catalogue reads back as it was written, and junk is a bad entry', () => {
  const text = fc.string({ unit: 'grapheme' })
  const record = fc.record({
    fingerprint: fc.constant('p'),
    reads: fc.array(fc.tuple(fc.constantFrom('file', 'setting', 'task'), text, text)),
    resources: fc.array(fc.record({ name: text, hash: text, size: fc.nat() })),
    why: fc.constant(''),
    build: fc.constant(0),
  })
  const roundTrip = fc.property(fc.array(fc.tuple(text, record)), (rows) => {
    const catalog = { records: new Map(rows), bundles: [] }
    expect(decodeCatalog(encodeCatalog(catalog))).toEqual(catalog)
  })
  fc.assert(roundTrip, { seed: 1, numRuns: 30 })
  fc.assert(
    fc.property(fc.json(), (json) => void expect(() => decodeCatalog(Buffer.from(json))).toThrow('is damaged')),
    { seed: 1 },
  )
})
