// Times the language server beside PhilippeChab's. Each figure is taken at the client, and each answer must be right.
import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { CompletionItem, CompletionList, Hover, SymbolInformation } from 'vscode-languageserver'
import { LanguageClient } from '../language/client.ts'
import { editsOf } from './edits.ts'
import { benchEnvironment, fillCodeCache, median, type Pair, seconds } from './measure.ts'
import {
  copyOf,
  costRow,
  duration,
  modbuildJob,
  type Row,
  remove,
  type Scenario,
  type Setting,
  speedRow,
} from './scenario.ts'

const PEER = "PhilippeChab's"
const KEYSTROKES = 21
/** This is the pace of fast typing. */
const KEY_GAP_MS = 120
const PATIENCE_MS = 600_000
/** Each request is about this function, in a call that is put into the script. */
const CALLED = 'PrintInteger'
const TYPED = 'PrintIn'

interface Script {
  readonly path: string
  readonly text: string
}

interface Started {
  readonly client: LanguageClient
  /** Ends when the server knows the symbols of the whole mod. */
  indexed(): Promise<unknown>
}

async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now()
  await work()
  return (performance.now() - start) / 1000
}

async function until(what: string, isSo: () => Promise<boolean>): Promise<void> {
  for (const end = Date.now() + PATIENCE_MS; !(await isSo()); await sleep(10)) {
    if (Date.now() > end) throw new Error(`The server never ${what}.`)
  }
}

function startOurs(setting: Setting, root: string, symbol: string): Started {
  const client = new LanguageClient(root, ['--game-data', setting.gameData], benchEnvironment())
  const hasSymbol = async (): Promise<boolean> => {
    const found = await client.connection.sendRequest<SymbolInformation[] | null>('workspace/symbol', { query: symbol })
    return !!found?.some(({ name }) => name === symbol)
  }
  return { client, indexed: (): Promise<void> => until(`found ${symbol}`, hasSymbol) }
}

/** Its compiler is off. That is a separate program, which needs an installed game and runs only on a save. */
function startPeer(server: string, root: string): Started {
  const client = new LanguageClient(root, [], benchEnvironment(), [server])
  client.connection.onRequest('workspace/configuration', () => [{ compiler: { enabled: false } }])
  client.connection.onRequest('client/registerCapability', () => null)
  let isIndexed = false
  client.connection.onNotification('window/logMessage', ({ message }: { message: string }): void => {
    isIndexed ||= /Indexed \d+ files/.test(message)
  })
  return { client, indexed: (): Promise<void> => until('ended its index', async () => isIndexed) }
}

/** The offset of the call that `editsOf` has put in. */
function callIn(client: LanguageClient, { path }: Script): number {
  return client.document(path).getText().indexOf(` ${CALLED}(0);`) + 1
}

async function hovers(client: LanguageClient, script: Script): Promise<boolean> {
  const position = client.document(script.path).positionAt(callIn(client, script) + 3)
  return JSON.stringify((await client.ask<Hover | null>('hover', script.path, { position })) ?? '').includes(CALLED)
}

async function hoverTime(client: LanguageClient, script: Script): Promise<number> {
  return timed(async (): Promise<void> => {
    if (!(await hovers(client, script))) throw new Error(`A hover in ${script.path} did not show ${CALLED}.`)
  })
}

/** Types the first letters of a statement, and times each key until `answer` ends. Each word is taken back again. */
async function keyTimes(
  client: LanguageClient,
  script: Script,
  answer: (offset: number) => Promise<unknown>,
): Promise<number> {
  const start = callIn(client, script) - 1
  const times: number[] = []
  while (times.length < KEYSTROKES) {
    for (const [index, key] of [...TYPED].entries()) {
      const type = (): Promise<unknown> => {
        client.replace(script.path, start + index, start + index, key)
        return answer(start + index + 1)
      }
      times.push(await timed(type))
      await sleep(KEY_GAP_MS)
    }
    client.replace(script.path, start, start + TYPED.length, '')
    await sleep(KEY_GAP_MS)
  }
  return median(times)
}

/** The server refuses this at once, so it takes only the time that any request does. */
function emptyRequest({ connection }: LanguageClient): Promise<unknown> {
  return connection.sendRequest('modbuild/nothing').catch((): void => {})
}

async function requestTimes(client: LanguageClient, script: Script): Promise<{ hover: number; completion: number }> {
  const hover: number[] = []
  while (hover.length < KEYSTROKES) hover.push(await hoverTime(client, script))
  const completion = await keyTimes(client, script, async (offset: number): Promise<void> => {
    const position = client.document(script.path).positionAt(offset)
    const list = await client.ask<CompletionList | CompletionItem[] | null>('completion', script.path, { position })
    const items = Array.isArray(list) ? list : (list?.items ?? [])
    // After few letters, a server may well leave the name out of a list that it marks as incomplete.
    const isWhole = client
      .document(script.path)
      .getText()
      .startsWith(TYPED, offset - TYPED.length)
    if (items.length === 0 || (isWhole && !items.some(({ label }) => label === CALLED)))
      throw new Error(`A completion in ${script.path} did not offer ${CALLED}.`)
  })
  return { hover: median(hover), completion }
}

/** Starts a server and opens a script, as an editor does. The times count from the start of the process. */
async function startTimes(start: () => Started, script: Script): Promise<Started & { hover: number; index: number }> {
  const begun = performance.now()
  const started = start()
  const { client } = started
  await client.ready
  client.set(script.path, script.text)
  const elapsed = (): number => (performance.now() - begun) / 1000
  const indexed = started.indexed().then(elapsed)
  await until('answered a hover', (): Promise<boolean> => hovers(client, script))
  return { ...started, hover: elapsed(), index: await indexed }
}

async function* typingRows(client: LanguageClient, leaf: Script, common: Script): AsyncIterable<Row> {
  const errors = await keyTimes(client, leaf, async (): Promise<void> => {
    const found = await client.published(leaf.path)
    if (!found.some(({ severity }) => severity === 1)) throw new Error(`No error was shown in ${leaf.path}.`)
  })
  const idle = median(Array.from({ length: KEYSTROKES }, () => seconds({ command: [process.execPath, '-e', '0'] })))
  yield costRow(`from a key in ${basename(leaf.path)} to its errors`, '`node -e 0`', { ours: errors, theirs: idle })

  client.set(common.path, common.text)
  await client.checked()
  const times: number[] = []
  for (const key of 'int Typed') {
    const end = client.document(common.path).getText().length
    client.replace(common.path, end, end, key)
    let isChecked = false
    const checked = client.checked().finally((): void => {
      isChecked = true
    })
    do times.push(await hoverTime(client, leaf))
    while (!(await sleep(20, isChecked)))
    await checked
  }
  const ours = `${duration(median(times))}, at worst ${duration(Math.max(...times))}`
  yield { work: `hover while keys in ${basename(common.path)} are checked`, ours, peer: '', result: '' }
}

async function* rowsOf(setting: Setting, peerServer: string, mod: string): AsyncIterable<Row> {
  const root = copyOf(setting, mod, 'modbuild')
  const [leafEdit, , commonEdit, bodyEdit] = editsOf(mod)
  const [leaf, large] = [leafEdit, bodyEdit].map(({ path, text }): Script => ({ path, text: text(0) }))
  const common = { path: commonEdit.path, text: `${readFileSync(join(mod, commonEdit.path), 'latin1')}\n` }
  const symbol = bodyEdit.label.split(' ').at(-1) as string
  const ours = (): Started => startOurs(setting, root, symbol)
  const clients: LanguageClient[] = []
  const start = async (server: () => Started): ReturnType<typeof startTimes> =>
    startTimes((): Started => {
      const started = server()
      clients.push(started.client)
      return started
    }, leaf)
  const ourStarts = async (): Promise<{ hover: number; index: number }> => {
    const runs: { hover: number; index: number }[] = []
    while (runs.length < setting.runs) {
      const run = await start(ours)
      runs.push(run)
      await run.client.stop()
    }
    return { hover: median(runs.map(({ hover }) => hover)), index: median(runs.map(({ index }) => index)) }
  }
  try {
    fillCodeCache(modbuildJob(setting, root))
    await (await start(ours)).client.stop()
    const built = await ourStarts()
    const peer = await start((): Started => startPeer(peerServer, root))
    const { client } = await start(ours)
    await client.checked()
    const requests: Row[] = []
    for (const script of [leaf, large]) {
      for (const side of [client, peer.client]) if (script !== leaf) side.set(script.path, script.text)
      await client.checked()
      const theirs = await requestTimes(peer.client, script)
      const mine = await requestTimes(client, script)
      const floors = { hover: undefined, completion: await keyTimes(client, script, () => emptyRequest(client)) }
      for (const kind of ['hover', 'completion'] as const) {
        const times: Pair = { ours: mine[kind], theirs: theirs[kind], floor: floors[kind] }
        requests.push(speedRow(`${kind} in ${basename(script.path)}`, PEER, times))
      }
    }
    await peer.client.stop()
    client.close(large.path)
    await client.checked()
    for await (const row of typingRows(client, leaf, common)) requests.push(row)
    await client.stop()
    remove(join(root, '.modbuild'))
    for (const [state, times] of [
      ['built', built],
      ['never built', await ourStarts()],
    ] as const) {
      yield speedRow(`${state}, until the first hover`, PEER, { ours: times.hover, theirs: peer.hover })
      yield speedRow(`${state}, until all scripts are indexed`, PEER, { ours: times.index, theirs: peer.index })
    }
    yield* requests
  } finally {
    for (const { process, errors } of clients) {
      process.kill()
      for (const error of errors) console.error(error)
    }
  }
}

export const editor: Scenario = {
  name: 'editor',
  async *run(setting: Setting): AsyncIterable<Row> {
    if (setting.peerServer === undefined) {
      console.error('The editor scenario is left out, because there is no --peer-server.')
      return
    }
    for (const mod of setting.mods) {
      for await (const row of rowsOf(setting, setting.peerServer, mod))
        yield { ...row, work: `${basename(mod)}: ${row.work}` }
    }
  },
}
