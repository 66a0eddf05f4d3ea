import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { makeWem } from '../wem.ts'
import { type Job, peakMegabytes, seconds, sideBySide } from './measure.ts'
import { duration, modbuildJob, type Row, remove, type Scenario, type Setting } from './scenario.ts'

const MINUTES = 10
/** The file for the test of memory is this many times as long. */
const LONGER = 6

/** A name, the file that modbuild decodes, the one that FFmpeg does, and how the latter is encoded. */
const CASES: readonly (readonly [string, string, string, string])[] = [
  ['Wwise Vorbis', 'wem', 'ogg', 'libvorbis'],
  ['MP3', 'mp3', 'mp3', 'libmp3lame'],
  ['WMA', 'wma', 'wma', 'wmav2'],
  ['IMA ADPCM', 'wav', 'wav', 'adpcm_ima_wav'],
]

/** Noise with a tone over it, different in each channel, which gives a codec its full share of work. */
const MUSIC =
  'anoisesrc=c=pink:a=0.3:r=44100:seed=1[l];anoisesrc=c=brown:r=44100:seed=2[n];sine=330[s];[n][s]amix[r];[l][r]amerge'

function ffmpegJob(cwd: string, ...args: string[]): Job {
  return { command: ['ffmpeg', '-v', 'error', '-y', ...args], cwd }
}

/** Long sounds to WAVE beside FFmpeg, which is given the same Vorbis packets as an Ogg file. */
export const audio: Scenario = {
  name: 'audio',
  *run(setting: Setting): Iterable<Row> {
    const cwd = join(setting.scratch, 'audio')
    for (const [title, ours, theirs, encoder] of CASES) {
      mkdirSync(cwd, { recursive: true })
      const encoding = ['-t', String(MINUTES * 60), '-ac', '2', '-c:a', encoder, '-b:a', '160k']
      seconds(ffmpegJob(cwd, '-filter_complex', MUSIC, ...encoding, `long.${theirs}`))
      seconds(
        ffmpegJob(cwd, '-stream_loop', String(LONGER - 1), '-i', `long.${theirs}`, '-c', 'copy', `longer.${theirs}`),
      )
      for (const name of ours === 'wem' ? ['long', 'longer'] : []) {
        const { wem, library } = makeWem(readFileSync(join(cwd, `${name}.ogg`)))
        writeFileSync(join(cwd, `${name}.wem`), wem)
        writeFileSync(join(cwd, 'codebooks.bin'), library)
      }
      const codebooks = ours === 'wem' ? ['--codebooks', 'codebooks.bin'] : []
      const job = (name: string): Job =>
        modbuildJob(setting, cwd, 'convert', `${name}.${ours}`, 'ours.wav', ...codebooks)
      const times = sideBySide(job('long'), ffmpegJob(cwd, '-i', `long.${theirs}`, 'theirs.wav'), setting.runs)
      yield {
        work: `${MINUTES} minutes of ${title} to WAVE`,
        ours: duration(times.ours),
        peer: `FFmpeg ${duration(times.theirs)}`,
        result: `${(times.ours / times.theirs).toFixed(1)}× the time`,
      }
      const [long, longer] = [peakMegabytes(job('long')), peakMegabytes(job('longer'))]
      if (long && longer) {
        yield {
          work: `peak memory for ${MINUTES * LONGER} minutes of it`,
          ours: `${longer.toFixed(0)} MB`,
          peer: `${MINUTES} minutes ${long.toFixed(0)} MB`,
          result: `${(longer / long).toFixed(2)}× the memory`,
        }
      }
      remove(cwd)
    }
  },
}
