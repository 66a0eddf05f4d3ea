import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { userInfo } from 'node:os'
import { delimiter, join } from 'node:path'
import { startCacheServer } from '@modbuild/tools/cache-server'
import { project, tempFolder } from '@modbuild/tools/rig'
import { ROOT } from '@modbuild/tools/root'
import { expect, onTestFinished, test, vi } from 'vitest'

const nginx = [...process.env.PATH.split(delimiter), '/usr/sbin'].map((dir) => join(dir, 'nginx')).find(existsSync)
const TARGETS = 'targets:\n  main: { out: a.mod, sources: src }\n'
const FILES = {
  'modbuild.yaml': TARGETS,
  'src/inc_a.nss': 'int Two() { return 2; }',
  'src/a.nss': '#include "inc_a"\nvoid main() { PrintInteger(Two()); }',
  'src/a.test.nss': '#include "modbuild_test"\n#include "inc_a"\nvoid TestTwo() { AssertInt(Two(), 2); }',
  'src/names.2da.csv': 'Label,Name\nrope,7\n',
}

/** With the very settings that the manual gives. `guard` replaces its check of the token. */
async function startNginx(guard) {
  const spare = await startCacheServer()
  spare.close()
  const folder = tempFolder()
  const [, location] = /```nginx\n([^`]+)```/.exec(readFileSync(join(ROOT, 'docs/reference/caches.md'), 'utf8'))
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`)
  folder.write({
    users: 'ann:{PLAIN}open-sesame\n',
    'nginx.conf': `daemon off; master_process off; pid nginx.pid; user ${userInfo().username}; events {}
      http { access_log off; ${temporary.join(' ')} server { listen ${new URL(spare.url).host};
      ${location.replace('/var/cache/modbuild', 'cache').replace(/set \$who.*\n.*/, (own) => guard ?? own)} } }`,
  })
  const child = spawn(nginx, ['-p', folder.root, '-e', 'error.log', '-c', 'nginx.conf'], { stdio: 'ignore' })
  onTestFinished(async () => void (child.kill() && (await once(child, 'exit'))))
  await vi.waitFor(() => fetch(spare.url), 20_000)
  return `${spare.url}/lantern`
}

function clone(env, files = FILES) {
  const rig = project(files)
  Object.assign(rig.env, env)
  return rig
}

test('clones share builds and test results through nginx', async ({ skip }) => {
  if (!nginx) skip('nginx is not installed')
  const url = await startNginx()
  const reader = { MODBUILD_REMOTE_CACHE: url, MODBUILD_CACHE_KEY: 'k', MODBUILD_CACHE_TOKEN: '' }
  const codes = (report) => report.diagnostics.map(({ code }) => code).filter((code) => code.startsWith('remote/'))

  const refused = clone(reader).json()
  expect([refused.status, codes(refused)]).toEqual([0, ['remote/refused']])
  expect(codes(clone(reader).json('--remote-read-only'))).toEqual([])

  const writer = clone({ ...reader, MODBUILD_CACHE_TOKEN: 'change-me' })
  const first = writer.json()
  expect([first.tasks.cached, codes(first)]).toEqual([0, []])
  expect(writer.json('test').status).toBe(0)

  const other = clone(
    { MODBUILD_CACHE_KEY: 'k' },
    { ...FILES, 'modbuild.yaml': `remoteCache: { url: "${url}", readOnly: true }\n${TARGETS}` },
  )
  expect(other.json()).toMatchObject({
    status: 0,
    tasks: { ran: 0, cached: first.tasks.ran },
    remote: { hits: first.tasks.ran },
  })
  expect(other.read('dist/a.mod')).toEqual(writer.read('dist/a.mod'))
  expect(other.json('test')).toMatchObject({ status: 0, tasks: { ran: 0 }, tests: [{ name: 'TestTwo' }] })

  expect(clone(reader).run().stdout).toContain(`(${first.tasks.ran} from the remote cache)`)
  for (const flag of ['--no-remote-cache', '--no-cache']) expect(clone(reader).json(flag).tasks.cached).toBe(0)
})

test('Basic authentication takes the token as the password, and no password is shown', async ({ skip }) => {
  if (!nginx) skip('nginx is not installed')
  const url = await startNginx('auth_basic cache; auth_basic_user_file users;')
  const as = (login) => ({ ...FILES, 'modbuild.yaml': `remoteCache: ${url.replace('//', `//${login}@`)}\n${TARGETS}` })
  expect(clone({ MODBUILD_CACHE_TOKEN: 'open-sesame' }, as('ann')).json().remote.bytesWritten).toBeGreaterThan(0)

  const { stdout, stderr } = clone({}, as('ann:wrong-sesame')).run()
  for (const words of ['config/password', 'ann:************@', 'status 401']) expect(stdout + stderr).toContain(words)
  expect(stdout + stderr).not.toContain('sesame')
})

test.each([
  [{ MODBUILD_REMOTE_CACHE: 'cache.example.org' }, '', 'must be a URL that starts with http://'],
  [{ MODBUILD_REMOTE_CACHE: 'http://127.0.0.1', MODBUILD_CACHE_TOKEN: 'a\nb' }, '', 'holds a line break'],
  [{}, 'remoteCache: ftp://example.org\n', '"remoteCache" must be a URL'],
  [{}, 'remoteCache: { timeout: 0 }\n', 'must be at least 0.1'],
  [{}, 'remoteCache: { timeout: 5s }\n', 'must be a number'],
])('a wrong setting is a wrong call: %j %s', (env, config, words) => {
  const { status, diagnostics } = clone(env, { ...FILES, 'modbuild.yaml': config + TARGETS }).json()
  expect(status).toBe(2)
  expect(diagnostics[0].message).toContain(words)
})
