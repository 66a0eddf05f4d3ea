import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'

const [UNTIDY, TIDY] = ['// A\r\nint a=1;\r\n', '// A\r\nint a = 1;\r\n']
const findings = ({ diagnostics }) => diagnostics.map(({ severity, code, file, line }) => [severity, code, file, line])

test("fmt changes the project's own scripts, and --check only names them", () => {
  const mod = project({
    'modbuild.yaml': 'targets:\n  mod: { out: a.hak, sources: src, includeDirs: lib }',
    'src/A.NSS': UNTIDY,
    'src/tidy.nss': TIDY,
    'src/broken.nss': 'int a=;\n',
    'lib/theirs.nss': UNTIDY,
  })
  const refusal = ['warning', 'nss/cannot-format', 'src/broken.nss', 1]
  const checked = mod.json('fmt', '--check')
  expect([checked.status, findings(checked)]).toEqual([1, [['error', 'nss/unformatted', 'src/A.NSS', 2], refusal]])
  expect(mod.read('src/A.NSS').toString()).toBe(UNTIDY)

  const written = mod.json('fmt')
  expect([written.status, written.changed, findings(written)]).toEqual([0, ['src/A.NSS'], [refusal]])
  const texts = ['src/A.NSS', 'src/broken.nss', 'lib/theirs.nss'].map((path) => mod.read(path).toString())
  expect(texts).toEqual([TIDY, 'int a=;\n', UNTIDY])
})

test('fmt takes files and folders without a project, and each script once', () => {
  const mod = project({ 'a/deep/b.nss': UNTIDY, 'a/notes.txt': UNTIDY, 'c.nss': UNTIDY })
  expect(mod.json('fmt', 'a', 'c.nss', 'a/deep/b.nss')).toMatchObject({
    scripts: 2,
    changed: ['a/deep/b.nss', 'c.nss'],
  })
  expect(mod.json('fmt', 'a/notes.txt').diagnostics[0].code).toBe('usage/not-a-script')
})
