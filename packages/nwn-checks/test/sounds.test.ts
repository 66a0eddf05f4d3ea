import { expect, test } from 'vitest'
import { encode, wave } from '../../audio/test/rig.ts'
import { GAME, gff, mod, module, table } from './rig.ts'

const [MONO, STEREO] = [wave(100), wave(100, 2)]
const said = (findings) => findings.map(({ code, file, message }) => `${code} ${file}: ${message.split(',')[0]}`).sort()

test('a sound set names sounds, which must be mono', async () => {
  const rig = mod({
    ...GAME,
    ...module(),
    'src/guard.ssf.yaml':
      '# vs_helo is new\nsounds:\n  Attack: { sound: vs_helo }\n  BattleCry1: { sound: vs_wide }\n  BattleCry2: { sound: stock }\n  BattleCry3: { sound: VS_Hello }\n',
    'src/vs_hello.wav': MONO,
    'src/vs_wide.wav.wav': STEREO,
    'src/soundset.2da': table('LABEL RESREF', 'Guard guard'),
  })
  const findings = await rig.findings()
  expect(findings).toMatchObject([
    { code: 'link/undefined', line: 3, hint: 'Did you mean "vs_hello"?' },
    { code: 'link/stereo-sound', line: 4 },
  ])
  expect(findings.map(rig.marked)).toEqual(['vs_helo', 'vs_wide'])
  rig.config.sounds = { mono: 'vs_*' }
  expect(await rig.codes()).toEqual(['link/undefined'])
})

test('stereo is a fault in a conversation and from a place, and nowhere else', async () => {
  const object = (Positional) => ({ Positional, Sounds: [{ Sound: 'wide' }, { Sound: 'narrow' }] })
  const rig = mod({
    ...module(),
    'src/wide.wav': STEREO,
    'src/narrow.wav': MONO,
    'src/talk.dlg.json': gff({ EntryList: [{ Sound: 'wide' }, { Sound: 'narrow' }] }),
    'src/here.uts.json': gff(object(1)),
    'src/everywhere.uts.json': gff(object(0)),
    'src/glade.git.json': gff({ SoundList: [object(0), object(1)] }),
  })
  expect(said(await rig.findings())).toEqual(
    ['glade.git', 'here.uts', 'talk.dlg'].map((name) => `link/stereo-sound src/${name}.json: wide.wav is stereo`),
  )
})

test('the ambient tables name music and loops of the right kind, wherever the game keeps them', async () => {
  const bmu = await encode(wave(3000, 2), 'bmu')
  const rig = mod({
    ...GAME,
    ...module(),
    'game/ambientmusic.2da': table('Resource', 'mus_stock'),
    'game/data/mus/Mus_Unlisted.bmu': '',
    'game/data/amb/al_stock.wav': '',
    'src/ambientmusic.2da': table(
      'Resource Stinger1',
      '**** ****',
      'mus_stock mus_unlisted',
      'theme thene',
      'wind ****',
    ),
    'src/ambientsound.2da': table('Resource', 'al_stock', 'wind', 'theme', 'rain', 'snow'),
    'src/theme.bmu': bmu,
    'src/rain.wav': bmu,
    'src/wind.wav': STEREO,
  })
  expect(said(await rig.findings())).toEqual([
    'link/undefined src/ambientmusic.2da: There is no music track named "thene".',
    'link/undefined src/ambientsound.2da: There is no sound named "snow".',
    'link/wrong-sound src/ambientmusic.2da: Music must be a .bmu',
    'link/wrong-sound src/ambientsound.2da: rain.wav holds MP3',
  ])
})
