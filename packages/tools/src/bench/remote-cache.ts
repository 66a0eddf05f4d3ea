import { fork } from 'node:child_process'
import { once } from 'node:events'
import { basename, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { coldBuild } from './build.ts'
import { type Job, reportOf, seconds, sideBySide } from './measure.ts'
import { duration, type Row, type Scenario, type Setting, speedRow } from './scenario.ts'

const DELAY_MS = 30

export const remoteCache: Scenario = {
  name: 'remote-cache',
  async *run(setting: Setting): AsyncIterable<Row> {
    const server = fork(fileURLToPath(new URL('distant-cache.ts', import.meta.url)), [String(DELAY_MS)])
    try {
      const [url] = await once(server, 'message')
      for (const mod of setting.mods) {
        const name = basename(mod)
        const shared = (job: Job): Job => ({ ...job, command: [...job.command, '--remote-cache', `${url}/${name}`] })
        const filling = seconds(shared(coldBuild(setting, mod)))
        yield { work: `${name}: cold build that fills the remote cache`, ours: duration(filling), peer: '', result: '' }
        const elsewhere = { ...setting, scratch: join(setting.scratch, 'clone') }
        const clone = coldBuild(elsewhere, mod)
        const { tasks, remote } = reportOf(shared(clone))
        const facts = `${tasks.ran} tasks ran, ${remote?.requests} requests, ${((remote?.bytesRead ?? 0) / 1e6).toFixed(1)} MB`
        const work = `${name}: another clone, ${DELAY_MS} ms a request (${facts})`
        yield speedRow(work, 'a cold build', sideBySide(shared(clone), clone, setting.runs))
      }
    } finally {
      server.disconnect()
    }
  },
}
