import { basename } from 'node:path'
import { project } from '@modbuild/tools/rig'
import { describe, expect, test } from 'vitest'

const CONFIG = 'targets:\n  main: { out: a.hak, sources: src }\n'
const POINTER = `version https://git-lfs.github.com/spec/v1\noid sha256:${'4d'.repeat(32)}\nsize 12345\n`

const mod = (files, config = '') => project({ 'modbuild.yaml': config + CONFIG, ...files })
const faultsOf = (rig, ...args) => rig.json(...args).diagnostics.filter(({ severity }) => severity !== 'info')

describe('Git LFS pointers', () => {
  test('of any type give one error, until they are fetched', () => {
    const names = ['a.2da.xlsx', 'b.mdl', 'c.nss', 'd.set', 'e.tga', 'f.utc', 'g.wav'].map((name) => `src/${name}`)
    const rig = mod(Object.fromEntries(names.map((name) => [name, POINTER])))
    expect(faultsOf(rig)).toMatchObject([
      { severity: 'error', code: 'source/lfs-pointer', file: names[0], message: expect.stringContaining('6 others') },
    ])
    expect(rig.tree('dist')).toEqual({})

    const text = 'version https://example.org\n'
    rig.write({ ...Object.fromEntries(names.map((name) => [name, null])), 'src/e.tga': 'pixels', 'src/h.txt': text })
    expect(faultsOf(rig)).toEqual([])
    expect([...rig.archive('dist/a.hak').keys()]).toEqual(['e.tga', 'h.txt'])
  })

  test.each([
    ['src/inc.nss', ''],
    ['lib/inc.nss', 'includeDirs: lib\n'],
    ['lib/top.hak', 'haks: [lib/top.hak]\n'],
    ['data.zip', 'gameData: data.zip\n'],
  ])('%s is named once, whatever needs it', (file, config) => {
    const script = '#include "inc"\nvoid main() {}'
    const rig = mod({ [file]: POINTER.replaceAll('\n', '\r\n'), 'src/a.nss': script, 'src/b.nss': script }, config)
    expect(faultsOf(rig)).toMatchObject([
      {
        code: 'source/lfs-pointer',
        file: expect.stringContaining(basename(file)),
        message: expect.stringMatching(/^This is/),
      },
    ])
  })
})

describe('missing game data', () => {
  const calls = ['GetPhenoType', 'GetFacing', 'AngleToVector', 'GetIsDMPossessed']
  const scripts = (texts) => Object.fromEntries(texts.map((text, index) => [`src/s${index}.nss`, text]))
  const callers = scripts(calls.map((name) => `void main() { ${name}(); }`))

  test('is one error, from the cache too, and hides no other fault', () => {
    const rig = mod({
      ...callers,
      'src/x.nss': 'void main() { int n = "text"; }',
      'src/y.nss': 'void OpenGate() {} void main() { OpenGaet(); }',
    })
    const found = faultsOf(rig)
    expect(found.map(({ file, code }) => [file, code])).toEqual([
      ['src/s0.nss', 'game/data-needed'],
      ['src/x.nss', expect.stringMatching(/^nss\//)],
      ['src/y.nss', 'nss/unknown-function'],
    ])
    expect(found[0].message).toContain('"GetPhenoType" and 3 other names')
    rig.write({ 'src/z.txt': '' })
    expect(faultsOf(rig)).toEqual(found)

    rig.write({
      'game/nwscript.nss': calls
        .slice(1)
        .map((name) => `void ${name}();`)
        .join('\n'),
    })
    expect(faultsOf(rig, '--game-data', 'game')[0]).toMatchObject({ file: 'src/s0.nss', code: 'nss/unknown-function' })
  })

  test("is one error if only the game's includes are missing", () => {
    const includes = ['nw_i0_plot', 'X0_I0_ANIMS', 'x2_inc_switches', 'x3_inc_skin', 'my_own']
    const files = scripts(includes.map((name) => `#include "${name}"\nvoid main() {}`))
    const rig = mod({ ...files, 'game/nwscript.nss': 'void Wait();' }, 'gameData: game\n')
    expect(faultsOf(rig).map(({ code }) => code)).toEqual(['game/data-needed', 'nss/include-not-found'])
    rig.write({ 'game/nw_i0_generic.nss': '' })
    expect(faultsOf(rig).map(({ code }) => code)).toEqual(includes.map(() => 'nss/include-not-found'))
  })
})

test('a tileset gets a warning at its first LF alone, and is packed as it is', () => {
  const mixed = '[GENERAL]\r\nName=b\nType=SET\n'
  const rig = mod({
    'src/a.set': '[GENERAL]\r\nName=a',
    'src/B.SET': mixed,
    'src/c.set': Buffer.from('[GENERAL]\r\n', 'utf16le'),
  })
  expect(faultsOf(rig)).toMatchObject([{ severity: 'warning', code: 'tileset/line-ends', file: 'src/B.SET', line: 2 }])
  expect(rig.archive('dist/a.hak').get('b.set').toString()).toBe(mixed)
})

test('a submodule gets a warning while it is empty', () => {
  const rig = mod({ 'src/a.txt': '', 'src/lib/b.txt': '', '.gitmodules': '[submodule "lib"]\n\tpath = src/lib\n' })
  expect(faultsOf(rig)).toEqual([])
  rig.write({ 'src/lib/b.txt': null })
  expect(faultsOf(rig)).toMatchObject([{ code: 'source/empty-submodule', file: '.gitmodules', line: 2 }])
  rig.write({ '.gitmodules': '' })
  expect(faultsOf(rig)).toEqual([])
})

describe("a name of one of Windows's devices", () => {
  test.skipIf(process.platform === 'win32')('gets a warning, once for a folder', () => {
    const rig = mod({ 'src/AUX.txt': '', 'src/auxiliary.txt': '', 'src/con/a.txt': '', 'src/con/b.txt': '' })
    expect(faultsOf(rig)).toMatchObject([
      { code: 'source/device-name', file: 'src/AUX.txt' },
      { code: 'source/device-name', hint: 'Rename the folder src/con.' },
    ])
  })

  test('is built from a name with %, and unpacked to one', () => {
    const rig = mod({ 'src/con%.nss': 'void F() {}', 'src/aux%.nss': '#include "con"\nvoid main() { F(); }' })
    expect(faultsOf(rig)).toEqual([])
    expect([...rig.archive('dist/a.hak').keys()]).toEqual(['aux.ncs', 'aux.nss', 'con.nss'])
    expect(rig.run('init', 'copy', '--from', 'dist/a.hak').status).toBe(0)
    expect(rig.list('copy/src/nss')).toEqual(['aux%.nss', 'con%.nss'])
  })
})
