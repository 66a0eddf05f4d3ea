import { parentPort, Worker } from 'node:worker_threads'
import { diagnose } from '@modbuild/contract'
import type { Host, WorkerJob } from '@modbuild/workspace'
import {
  createMessageConnection,
  LSPErrorCodes,
  type MessageConnection,
  PortMessageReader,
  PortMessageWriter,
  ResponseError,
} from 'vscode-languageserver/node'
import type { ModKey } from '../mod-key.ts'

/** The buffers that have changed, by absolute path. One without bytes was closed. */
export type BufferChanges = readonly (readonly [path: string, bytes: Uint8Array | undefined])[]

/** A thread has one of these for each mod. The main thread calls its methods by their names. */
export interface ModService {
  /** `edits` counts all changes to the mod's buffers. */
  update(changes: BufferChanges, edits: number): void
  close(): Promise<void>
}

type MethodOf<Service, Name extends keyof Service> = Service[Name] extends (...args: infer Args) => infer Result
  ? { args: Args; result: Awaited<Result> }
  : never

/** Words an error for the user of an editor. */
export function refusal(error: unknown): ResponseError {
  if (error instanceof ResponseError) return error
  const text = diagnose(error).map(({ message, hint = '' }) => `${message} ${hint}`.trim())
  return new ResponseError(LSPErrorCodes.RequestFailed, text.join('\n'))
}

/** The body of a thread. `tell` sends news to the main thread. */
export function serveMods<News>(open: (key: ModKey, tell: (news: News) => void) => ModService): void {
  const port = parentPort as NonNullable<typeof parentPort>
  const connection = createMessageConnection(new PortMessageReader(port), new PortMessageWriter(port))
  const services = new Map<number, ModService>()
  connection.onRequest('call', async ({ key, method, args }: { key: ModKey; method: string; args: unknown[] }) => {
    const tell = (news: News): void => void connection.sendNotification('news', { id: key.id, news })
    const service = services.get(key.id) ?? open(key, tell)
    if (method === 'close') services.delete(key.id)
    else services.set(key.id, service)
    try {
      return { value: await Reflect.apply(Reflect.get(service, method), service, args) }
    } catch (error) {
      throw refusal(error)
    }
  })
  connection.listen()
}

export interface ThreadOptions<News> {
  readonly host: Host
  readonly job: WorkerJob
  /** The thread makes its temporary folders in this one, so that they go with it however the thread ends. */
  scratch(): string
  log(text: string): void
  onNews?(id: number, news: News): void
}

/** The main thread's end of a thread. It starts that at the first call, and again if it has died. */
export class Thread<Service extends ModService, News = never> {
  readonly #options: ThreadOptions<News>
  #running: { worker: Worker; connection: MessageConnection; sent: Map<number, Sent> } | undefined

  constructor(options: ThreadOptions<News>) {
    this.#options = options
  }

  /** Sends the buffers that the thread does not have yet. */
  update(key: ModKey, buffers: ReadonlyMap<string, Uint8Array>, edits: number): void {
    const { sent } = this.#start()
    const earlier = sent.get(key.id)
    if (earlier?.edits === edits) return
    const paths = new Set([...buffers.keys(), ...(earlier?.buffers.keys() ?? [])])
    const changed = [...paths].filter((path) => buffers.get(path) !== earlier?.buffers.get(path))
    sent.set(key.id, { buffers, edits })
    // A small buffer is a view of a pool, all of which would be copied.
    const changes = changed.map((path) => [
      path,
      buffers.has(path) ? new Uint8Array(buffers.get(path) ?? []) : undefined,
    ])
    this.#send(key, 'update', [changes, edits]).catch((): void => {})
  }

  call<Name extends keyof Service & string>(
    key: ModKey,
    method: Name,
    ...args: MethodOf<Service, Name>['args']
  ): Promise<MethodOf<Service, Name>['result']> {
    return this.#send(key, method, args) as Promise<MethodOf<Service, Name>['result']>
  }

  drop(key: ModKey): void {
    if (this.#running?.sent.delete(key.id)) this.#send(key, 'close', []).catch((): void => {})
  }

  async stop(): Promise<void> {
    await this.#running?.worker.terminate()
  }

  async #send(key: ModKey, method: string, args: readonly unknown[]): Promise<unknown> {
    return (await this.#start().connection.sendRequest<{ value: unknown }>('call', { key, method, args })).value
  }

  #start(): { connection: MessageConnection; sent: Map<number, Sent> } {
    if (this.#running) return this.#running
    const { host, job, scratch, log, onNews } = this.#options
    const env = { ...process.env, TMPDIR: scratch(), TEMP: scratch() }
    host.beforeWorkerStarts?.()
    // What a plugin prints must not get among the protocol's messages.
    const worker = new Worker(host.workerFile, {
      workerData: { ...job, ownsProcess: host.ownsProcess },
      env,
      stdout: true,
    })
    const connection = createMessageConnection(new PortMessageReader(worker), new PortMessageWriter(worker))
    worker.stdout.on('data', (text: Buffer): void => log(text.toString().trimEnd()))
    worker.on('error', (error: Error): void => log(`A thread has stopped: ${error.message}`))
    worker.on('exit', (): void => {
      this.#running = undefined
      connection.dispose()
    })
    connection.onNotification('news', ({ id, news }: { id: number; news: News }): void => onNews?.(id, news))
    connection.listen()
    this.#running = { worker, connection, sent: new Map() }
    return this.#running
  }
}

interface Sent {
  readonly buffers: ReadonlyMap<string, Uint8Array>
  readonly edits: number
}
