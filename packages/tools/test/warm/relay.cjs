// The thread that talks to the warm process, so that a test can wait for a command without `await`.
const { fork } = require('node:child_process')
const { join } = require('node:path')
const { workerData } = require('node:worker_threads')

const END_MARK = '\0end of the command\0'
const { port, signal } = workerData
let child

port.on('message', ({ timeout, ...request }) => {
  child ??= fork(join(__dirname, 'commands.cjs'), { stdio: ['ignore', 'pipe', 'pipe', 'ipc'], execArgv: [], env: {} })
  const output = { stdout: '', stderr: '' }
  const timer = setTimeout(() => child.kill('SIGKILL'), timeout)
  const answer = (result) => {
    clearTimeout(timer)
    child?.removeAllListeners('close')
    for (const name in output) child?.[name].removeAllListeners('data')
    port.postMessage(result)
    Atomics.store(signal, 0, 1)
    Atomics.notify(signal, 0)
  }
  for (const name in output) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text
      if (!Object.values(output).every((all) => all.slice(-END_MARK.length - 1, -1) === END_MARK)) return
      const [stdout, stderr] = Object.values(output).map((all) => all.slice(0, -END_MARK.length - 1))
      answer({ status: Number(output.stdout.at(-1)), stdout, stderr })
    })
  }
  child.on('close', (status) => {
    child = undefined
    answer({ status, ...output })
  })
  child.send({ ...request, endMark: END_MARK })
})
