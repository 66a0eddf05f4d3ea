import { mkdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import fastGlob from 'fast-glob'
import { type Job, seconds, sideBySide } from './measure.ts'
import { copyOf, modbuildJob, type Row, remove, type Scenario, type Setting, speedRow } from './scenario.ts'

/** The cache is warm. The other side starts from our module, and only zips it, sums it and writes NWSync. */
export const release: Scenario = {
  name: 'release',
  *run(setting: Setting): Iterable<Row> {
    for (const mod of setting.mods) {
      const [out, ours, theirs] = ['release', 'our-sync', 'their-sync'].map((name) => join(setting.scratch, name))
      const args = ['release', '--version', '1', '--out', out, '--nwsync', ours, '--nwsync-module']
      const job = modbuildJob(setting, copyOf(setting, mod, 'modbuild'), ...args)
      remove(out, ours)
      seconds(job)
      const latest = readFileSync(join(ours, 'latest'), 'utf8')
      const { uuid } = JSON.parse(readFileSync(join(ours, 'manifests', `${latest}.json`), 'utf8'))
      const [module] = fastGlob.sync('*.mod', { cwd: out, absolute: true })
      const peer: Job = {
        command: [
          join(setting.peers, 'nwn_nwsync_write'),
          '--quiet',
          '--with-module',
          `--mod-uuid=${uuid}`,
          '.',
          module,
        ],
        followedBy: [
          ['zip', '-qj', 'a.zip', module],
          ['sha256sum', 'a.zip', module],
        ],
        cwd: theirs,
        prepare: (): void => {
          remove(theirs)
          mkdirSync(theirs)
        },
      }
      const times = sideBySide({ ...job, prepare: (): void => remove(ours) }, peer, setting.runs)
      const isSame = readFileSync(join(theirs, 'latest'), 'utf8') === latest
      const row = speedRow(
        `${basename(mod)}: release with a new NWSync repository`,
        'nwn_nwsync_write, zip, sha256sum',
        times,
      )
      yield { ...row, result: `${row.result}, ${isSame ? 'the same' : 'ANOTHER'} manifest` }
    }
  },
}
