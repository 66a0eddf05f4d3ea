import { spawnSync } from 'node:child_process'
import { project } from '@modbuild/tools/rig'
import { MODBUILD } from '@modbuild/tools/root'
import { makeWem } from '@modbuild/tools/wem'
import { describe, expect, test } from 'vitest'
import { describeSound } from '../src/library.ts'
import { decode, encode, largestDifference, wave } from './rig.ts'

const config = (more = '') => `targets: { hak: { out: a.hak, sources: src } }\n${more}`
const findings = ({ diagnostics }) =>
  diagnostics.map(({ severity, code, file }) => `${file} ${severity} ${code}`).sort()
const ogg = await encode(wave(9000, 2), 'ogg')
const mp3 = await encode(wave(9000), 'mp3')

describe('inspect and convert', () => {
  test('go by content, and find codebooks by the flag or the config', async () => {
    const { wem, library } = makeWem(ogg)
    const mod = project({ 'a.dat': wem, 'books/any name': library })
    expect(mod.json('inspect', 'a.dat')).toMatchObject({ status: 0, channels: 2, sampleRate: 44100, samples: 9000 })
    expect(mod.json('convert', 'a.dat', 'a.ogg')).toMatchObject({
      status: 1,
      diagnostics: [{ code: 'sound/no-codebooks', file: 'a.dat' }],
    })
    expect(mod.list('.')).toEqual(['a.dat', 'books'])
    expect(mod.json('convert', 'a.dat', 'a.ogg', '--codebooks', 'books').status).toBe(0)
    mod.write({ 'modbuild.yaml': config('sounds: { codebooks: books/any name }') })
    expect(mod.json('convert', 'a.dat', 'a.wav').status).toBe(0)
    const { samples } = await decode(ogg)
    for (const name of ['a.ogg', 'a.wav'])
      expect(largestDifference((await decode(mod.read(name))).samples, samples)).toBe(0)
  })

  test('state a partial result, which --strict refuses, leaving the old output', async () => {
    const mod = project({ 'cut.wav': wave(500, 2).subarray(0, 444), 'out.wav': 'old' })
    expect(mod.json('convert', 'cut.wav', 'out.wav', '--strict').status).toBe(1)
    expect([mod.list('.'), String(mod.read('out.wav'))]).toEqual([['cut.wav', 'out.wav'], 'old'])
    mod.write({ 'out.wav': null })
    expect(findings(mod.json('convert', 'cut.wav', 'out.wav', '--mono'))).toEqual(['cut.wav warning sound/truncated'])
    expect(await describeSound(mod.read('out.wav'))).toMatchObject({ channels: 1, samples: 100, warnings: [] })
  })
})

describe('a build', () => {
  test('makes what the game plays, once, and always alike', async () => {
    const mod = project({
      'modbuild.yaml': config('sounds: { mono: [vs_*, step.wav], mp3: vs_*.wav }'),
      'src/Theme.BMU.ogg': ogg,
      'src/ready.bmu.mp3': mp3,
      'src/step.wav.ogg': ogg,
      'src/click.wav.ogg': ogg,
      'src/vs_hello.wav.wav': wave(9000, 2),
    })
    expect(mod.json()).toMatchObject({ status: 0, diagnostics: [] })
    const built = mod.archive('dist/a.hak')
    const facts = await Promise.all([...built].map(async ([name, bytes]) => [name, await describeSound(bytes)]))
    expect(Object.fromEntries(facts)).toMatchObject({
      'theme.bmu': { format: 'bmu', channels: 2, bitRate: 160000, variableBitRate: false },
      'step.wav': { format: 'wave', codec: 'pcm', channels: 1, samples: 9000 },
      'click.wav': { format: 'wave', channels: 2 },
      'vs_hello.wav': { format: 'bmu', channels: 1, bitRate: 96000 },
    })
    expect(built.get('ready.bmu').subarray(8).equals(mp3)).toBe(true)
    mod.write({ 'src/click.wav.ogg': mp3 })
    expect(mod.json().tasks.ran).toBe(1)
    const cached = mod.read('dist/a.hak')
    mod.write({ dist: null })
    mod.json('--no-cache')
    expect(mod.read('dist/a.hak').equals(cached)).toBe(true)
  })

  test('notices a codebook file that comes, changes or goes', () => {
    const { wem, library } = makeWem(ogg)
    const mod = project({
      'modbuild.yaml': config('sounds: { codebooks: books }'),
      'src/a.wav.wem': wem,
      'books/notes.txt': 'x',
    })
    const missing = ['src/a.wav.wem error sound/no-codebooks']
    for (const [content, expected] of [
      [undefined, missing],
      [library, []],
      ['spoilt', missing],
      [library, []],
      [null, missing],
    ]) {
      if (content !== undefined) mod.write({ 'books/packed.bin': content })
      expect(findings(mod.json())).toEqual(expected)
    }
    mod.write({ 'elsewhere.bin': library })
    expect(mod.json('--codebooks', 'elsewhere.bin').status).toBe(0)
  })

  const faulty = () => ({
    'src/music.bmu': wave(100),
    'src/bare.wav': mp3,
    'src/other.wav': ogg,
    'src/cut.wav': wave(100).subarray(0, 99),
    'src/junk.wav': 'not a sound',
    'src/slow.wav': wave(100, 1, 7000),
    'src/fine.bmu': mp3,
  })

  test('checks the sounds that it packs as they are, by the rules of the game', () => {
    const mod = project({ 'modbuild.yaml': config(), ...faulty() })
    const always = ['src/cut.wav warning sound/truncated', 'src/junk.wav warning sound/unknown']
    const inBoth = [
      ...always,
      'src/music.bmu error sound/wrong-format',
      'src/other.wav error sound/wrong-format',
      'src/slow.wav info sound/unusual-rate',
    ]
    expect(findings(mod.json('check'))).toEqual(['src/bare.wav error sound/wrong-format', ...inBoth])
    expect(findings(mod.json('check', '--game', 'nwn2'))).toEqual(inBoth)
    expect(findings(mod.json('check', '--game', 'kotor'))).toEqual(always)
  })

  test('of a nasher project fails on no sound, and packs what nasher does', () => {
    const files = { ...faulty(), 'src/twice.wav.wav': wave(9), 'src/a/fine.bmu.ogg': ogg, 'src/bad.wav.ogg': 'x' }
    const mod = project({ 'nasher.cfg': '[target]\nname = "a"\nfile = "a.hak"\ninclude = "src/**/*"\n', ...files })
    const report = mod.json()
    expect(report.status).toBe(0)
    expect(findings(report)).toContain('src/music.bmu warning sound/wrong-format')
    const packed = Object.entries(files).filter(([path]) => !path.endsWith('.ogg'))
    expect(mod.archive('a.hak')).toEqual(new Map(packed.map(([path, bytes]) => [path.slice(4), Buffer.from(bytes)])))
  })

  test('loads the sound code only for a sound, and a codec only to convert one', () => {
    const loaded = (files) => {
      const mod = project({
        'modbuild.yaml': config(),
        'src/a.nss': 'void main() {}',
        'src/a.2da': '2DA V2.0\n\nA\n0 1\n',
        ...files,
      })
      const env = { ...mod.env, NODE_V8_COVERAGE: mod.path('coverage') }
      expect(spawnSync(process.execPath, [MODBUILD, '--jobs', '1'], { cwd: mod.root, env }).status).toBe(0)
      const scripts = mod.list('coverage').flatMap((name) => JSON.parse(mod.read(`coverage/${name}`)).result)
      return {
        parts: ['audio', 'models'].filter((part) => scripts.some(({ url }) => url.endsWith(`dist/${part}.cjs`))),
        codecs: scripts.some(
          ({ url }) => /decoder|decode-wma|media-encoders/.test(url) && url.includes('node_modules'),
        ),
      }
    }
    expect(loaded({})).toEqual({ parts: [], codecs: false })
    expect(loaded({ 'src/a.bmu': mp3 })).toEqual({ parts: ['audio'], codecs: false })
    expect(loaded({ 'src/a.wav.ogg': ogg })).toEqual({ parts: ['audio'], codecs: true })
  })
})
