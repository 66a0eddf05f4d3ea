import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads'

let relay: { port: MessagePort; signal: Int32Array } | undefined

function startRelay() {
  const { port1, port2 } = new MessageChannel()
  const signal = new Int32Array(new SharedArrayBuffer(4))
  const options = { workerData: { port: port2, signal }, transferList: [port2], execArgv: [] }
  new Worker(new URL('relay.cjs', import.meta.url), options).unref()
  return { port: port1, signal }
}

/**
 * Runs the built command line in a process that has run other commands before. Most of a small command's time goes into
 * starting Node and warming up, so this is several times as fast as a new process.
 */
export function runWarm(args, { cwd, env, timeout }) {
  relay ??= startRelay()
  Atomics.store(relay.signal, 0, 0)
  relay.port.postMessage({ args, cwd, env, timeout })
  if (Atomics.wait(relay.signal, 0, 0, timeout * 2) === 'timed-out')
    throw new Error('The warm process does not answer.')
  return receiveMessageOnPort(relay.port).message
}
