import { execFile } from 'node:child_process'
import { hash } from 'node:crypto'
import { existsSync, readFileSync, utimesSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { downloadPath } from '@modbuild/config'
import { project, tempFolder } from '@modbuild/tools/rig'
import { MODBUILD } from '@modbuild/tools/root'
import { zipSync } from 'fflate'
import { expect, onTestFinished, test } from 'vitest'
import { provideDownload } from '../src/download/provide.ts'

const zipOf = (files) =>
  Buffer.from(zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)]))))
const DATA = zipOf({
  'server-1/nwscript.nss': 'void Wave(int n);\n',
  'server-1/inc_game.nss': 'const int HELLO = 7;\n',
})
const QUICK = { pausesMs: [1, 1], silenceMs: 5000 }

/** Each request gets the next answer, and the last one is repeated. */
async function serve(...answers) {
  const site = { requests: 0 }
  const server = createServer((_request, response) => {
    const answer = answers[Math.min(site.requests++, answers.length - 1)]
    if (typeof answer === 'function') answer(response)
    else if (typeof answer === 'number') response.writeHead(answer).end()
    else response.end(answer)
  })
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  onTestFinished(() => {
    server.closeAllConnections()
    server.close()
  })
  return Object.assign(site, { url: `http://127.0.0.1:${server.address().port}/server.zip?token=secret` })
}

function wanted(site, bytes = DATA) {
  const folder = tempFolder()
  const sha256 = hash('sha256', bytes)
  const path = downloadPath(folder.root, sha256)
  const provide = (options = {}) => provideDownload({ url: site.url, sha256 }, path, { ...QUICK, ...options })
  return { path, provide, left: () => folder.list(sha256) }
}

const half = (response) => response.writeHead(200, { 'content-length': DATA.length }).write(DATA.subarray(0, 50))
const cutOff = (response) => {
  half(response)
  setTimeout(() => response.destroy(), 20)
}

test('a busy server and a broken connection are tried again, and a redirect is followed', async () => {
  const site = await serve(503, cutOff, (response) => response.writeHead(302, { location: '/there' }).end(), DATA)
  const { path, provide } = wanted(site)
  await provide()
  expect(readFileSync(join(path, 'inc_game.nss'), 'utf8')).toContain('HELLO')
  expect(site.requests).toBe(4)
})

test.each([
  ['a missing file', 404, {}, /could not be downloaded: the server answered 404/, 1],
  ['a failing server', 500, {}, /in 3 tries: the server answered 500/, 3],
  ['a server that stalls', half, { silenceMs: 500, pausesMs: [] }, /sent nothing for 0.5 s/, 1],
  ['a file over the limit', DATA, { maxBytes: 100 }, /over the limit/, 1],
  ['other content', Buffer.from('<html>'), {}, /has the SHA-256 \w{64}, not \w{64}/, 1],
])('%s is an error that leaves nothing, and shows no token', async (_title, answer, options, message, requests) => {
  const site = await serve(answer)
  const { provide, left } = wanted(site)
  const error = await provide(options).catch((thrown) => thrown)
  expect(error.message).toMatch(message)
  expect(error.message).not.toContain('secret')
  expect([site.requests, left()]).toEqual([requests, ['lock']])
})

test.each([
  [zipOf({ '../../evil': 'x' }), /cannot be safely unpacked/],
  [gzipSync('a tarball'), /neither a zip/],
])('a download with the right hash can still be unusable: %#', async (bytes, message) => {
  const { provide, left } = wanted(await serve(bytes), bytes)
  await expect(provide()).rejects.toThrow(message)
  expect(left()).toEqual(['lock'])
})

test("a lone data folder is kept, and one of the game's archives is kept whole", async () => {
  const install = zipOf({ 'data/nwn_base.key': 'KEY ' })
  const first = wanted(await serve(install), install)
  await first.provide()
  expect(existsSync(join(first.path, 'data/nwn_base.key'))).toBe(true)
  const site = await serve(Buffer.from('HAK V1.0'))
  const second = wanted(site, Buffer.from('HAK V1.0'))
  await second.provide()
  await second.provide()
  expect([readFileSync(second.path, 'utf8'), site.requests]).toEqual(['HAK V1.0', 1])
})

test('a restored copy is kept, and a damaged one is fetched again', async () => {
  const site = await serve(DATA)
  const { path, provide } = wanted(site)
  const file = join(path, 'inc_game.nss')
  await provide()
  utimesSync(file, 1, 1)
  await provide()
  expect(site.requests).toBe(1)
  writeFileSync(file, 'const int HELLO = 8;\n')
  await provide()
  expect([readFileSync(file, 'utf8'), site.requests]).toEqual(['const int HELLO = 7;\n', 2])
})

function modUsing(site, downloads) {
  const mod = project({
    'modbuild.yaml': `gameData:\n  - url: ${site.url}\n    sha256: ${hash('sha256', DATA).toUpperCase()}\ntargets:\n  a: { out: a.hak, sources: src }\n`,
    'src/hello.nss': '#include "inc_game"\nvoid main() { Wave(HELLO); }',
  })
  const options = { cwd: mod.root, env: { ...mod.env, MODBUILD_DOWNLOADS: downloads.root } }
  const start = (...args) => {
    const ended = {}
    const report = new Promise((resolve) => Object.assign(ended, { resolve }))
    const argv = [MODBUILD, ...args, '--reporter', 'json']
    const child = execFile(process.execPath, argv, options, (_error, stdout) =>
      ended.resolve(stdout && JSON.parse(stdout)),
    )
    return Object.assign(report, { child })
  }
  return { ...mod, start }
}

test('after a killed download, projects that build at once download once, and damage is mended', async () => {
  const site = await serve(
    (response) => {
      half(response)
      killed.child.kill('SIGKILL')
    },
    (response) => setTimeout(() => response.end(DATA), 500),
  )
  const downloads = tempFolder()
  const [one, two] = [modUsing(site, downloads), modUsing(site, downloads)]
  const killed = one.start()
  await killed
  expect(await Promise.all([one.start(), two.start()])).toMatchObject([{ ok: true }, { ok: true }])
  expect(await one.start()).toMatchObject({ ok: true, tasks: { ran: 0 } })
  expect(site.requests).toBe(2)

  const sha256 = hash('sha256', DATA)
  downloads.write({ [`${sha256}/content/inc_game.nss`]: null })
  expect(await one.start('release')).toMatchObject({ ok: true })
  expect(site.requests).toBe(3)
  expect(JSON.parse(one.read('dist/release/manifest.json')).gameData.downloads).toEqual([sha256])
})

test('--game-data stands in for a download', async () => {
  const site = await serve(404)
  const mod = modUsing(site, tempFolder())
  mod.write({ 'game/nwscript.nss': 'void Wave(int n);', 'game/inc_game.nss': 'const int HELLO = 1;' })
  expect(await mod.start('--game-data', 'game')).toMatchObject({ ok: true })
  expect(site.requests).toBe(0)
  expect((await mod.start()).diagnostics).toMatchObject([{ code: 'download/failed' }])
})

test.each([
  ['{ url: "https://example.org/a.zip" }', 'needs the key "sha256"'],
  ['[{ url: "https://example.org/a.zip", sha256: "../x" }]', 'must be 64 hexadecimal digits'],
  [`{ url: "a.zip", sha256: ${'a'.repeat(64)} }`, 'must start with https://'],
])('the config %s is refused', (entry, message) => {
  const { status, diagnostics } = project({
    'modbuild.yaml': `gameData: ${entry}\ntargets: { a: { sources: src } }`,
  }).json()
  expect([status, diagnostics]).toMatchObject([2, [{ line: 1, message: expect.stringContaining(message) }]])
})
