import { execFileSync, fork } from 'node:child_process'
import { once } from 'node:events'
import { basename, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { BuildReport } from '@modbuild/core'
import { coldBuild } from './build.ts'
import { type Job, seconds, sideBySide } from './measure.ts'
import { duration, type Row, type Scenario, type Setting, speedRow } from './scenario.ts'

const DELAY_MS = 30

function reportOf({ command: [program, ...args], cwd, prepare }: Job): BuildReport {
  prepare?.()
  return JSON.parse(execFileSync(program, [...args, '--reporter', 'json'], { cwd, maxBuffer: 1 << 30 }).toString())
}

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
