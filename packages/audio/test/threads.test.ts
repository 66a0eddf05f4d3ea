import { spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { Worker } from 'node:worker_threads'
import { tempFolder } from '@modbuild/tools/rig'
import { ROOT } from '@modbuild/tools/root'
import { expect, test } from 'vitest'
import { readSound } from '../src/identify.ts'
import { memorySource } from '../src/source.ts'
import { ffmpeg, needing, wave } from './rig.ts'

/** Waits for the thread to start, or a fast machine would finish without it. */
async function decodeWith(file, worker) {
  const started = worker && once(worker, 'message')
  const blocks = []
  for await (const block of readSound(memorySource(file)).decode({
    warn() {},
    startThread: worker && (() => worker),
  })) {
    blocks.push(Buffer.from(block.buffer, block.byteOffset, block.byteLength))
    await started
  }
  return Buffer.concat(blocks)
}

function longSound(kind) {
  const folder = tempFolder({ [`a.${kind}`]: ffmpeg(wave(220_500, 2), 'wav', kind) })
  spawnSync('ffmpeg', ['-stream_loop', '13', '-i', `a.${kind}`, '-c', 'copy', `long.${kind}`], { cwd: folder.root })
  return folder.read(`long.${kind}`)
}

needing(['ffmpeg'], 'a long sound', () => {
  test.for(['mp3', 'ogg', 'wma'])('in .%s has the same samples on two threads as on one', async (kind) => {
    const file = longSound(kind)
    const worker = new Worker(join(ROOT, 'bin/worker.cjs'), { workerData: { kind: 'sound' } })
    let parts = 0
    worker.on('message', (message) => {
      parts += Number(Array.isArray(message))
    })
    expect((await decodeWith(file, worker)).equals(await decodeWith(file))).toBe(true)
    expect(parts).toBeGreaterThan(0)
  })

  test('is whole even if the other thread fails', async () => {
    const file = longSound('mp3')
    const failing = `const { parentPort } = require('node:worker_threads')
      parentPort.on('message', (message) => { if (message.bytes) throw new Error('Broken'); parentPort.postMessage('ready') })`
    expect((await decodeWith(file, new Worker(failing, { eval: true }))).equals(await decodeWith(file))).toBe(true)
  })
})
