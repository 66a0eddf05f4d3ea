import type { Agent, IncomingMessage } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import type { RemoteOptions } from './options.ts'
import { badEntry, RemoteFault } from './remote-fault.ts'

export const MAX_CONNECTIONS = 8
const RETRY_DELAYS_MS = [100, 400]
/** Beyond the time-out, an exchange earns a millisecond for this many bytes, so a trickle cannot hold a build up. */
const BYTES_PER_MS = 250
const WORTH_RETRYING = new Set(['ECONNRESET', 'EPIPE', 'EAI_AGAIN'])
const FORBIDDEN = 403
const PASSING_STATUSES = new Set([408, 429, 500, 502, 503, 504])

type Transport = Pick<typeof import('node:http'), 'Agent' | 'request'>

interface Answer {
  readonly status: number
  readonly body: Buffer
}

/** GET and PUT. Redirects are not followed, since the token or password would go with them. */
export class Server {
  requests = 0
  bytesRead = 0
  bytesWritten = 0
  readonly #options: RemoteOptions
  readonly #transport: Transport
  readonly #agent: Agent
  /** The statuses that reads have had. */
  readonly #readStatuses = new Set<number>()
  #deadline = 0
  /** Once it is set, every request fails with it at once. */
  #failure: RemoteFault | undefined

  static async open(options: RemoteOptions): Promise<Server> {
    const isSecure = new URL(options.url).protocol === 'https:'
    return new Server(options, isSecure ? await import('node:https') : await import('node:http'))
  }

  private constructor(options: RemoteOptions, transport: Transport) {
    this.#options = options
    this.#transport = transport
    this.#agent = new transport.Agent({ keepAlive: true, maxSockets: MAX_CONNECTIONS })
  }

  get isGivenUp(): boolean {
    return this.#failure !== undefined
  }

  /** Whether every read got the status 403. That is a refusal from most servers, but S3 also gives it for a miss. */
  get hasOnlyForbidden(): boolean {
    return this.#readStatuses.size === 1 && this.#readStatuses.has(FORBIDDEN)
  }

  /** All requests are made within one of these, which has one allowance of time. */
  async exchange<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#deadline = performance.now() + this.#options.timeoutMs
    let timer: NodeJS.Timeout | undefined
    const watch = (): void => {
      const left = this.#deadline - performance.now()
      if (left > 0) timer = setTimeout(watch, left)
      else this.#giveUp(tooSlow())
    }
    watch()
    try {
      return await work()
    } finally {
      clearTimeout(timer)
    }
  }

  /** Nothing if the server does not have it. */
  async get(name: string, maxBytes: number): Promise<Buffer | undefined> {
    const { status, body } = await this.#ask('GET', name, undefined, maxBytes)
    this.#readStatuses.add(status)
    if (status === 200) return body
    if (status === 404 || status === FORBIDDEN) return undefined
    throw this.#giveUp(refusal('read', status, this.#options))
  }

  async put(name: string, body: Buffer): Promise<void> {
    this.#deadline += body.length / BYTES_PER_MS
    const { status } = await this.#ask('PUT', name, body, 0)
    if (status < 200 || status > 299) throw this.#giveUp(refusal('write', status, this.#options))
    this.bytesWritten += body.length
  }

  close(): void {
    this.#agent.destroy()
  }

  #giveUp(fault: RemoteFault): RemoteFault {
    this.#failure ??= fault
    this.close()
    return this.#failure
  }

  async #ask(method: string, name: string, body: Buffer | undefined, maxBytes: number): Promise<Answer> {
    for (let tries = 0; ; tries++) {
      if (this.#failure) throw this.#failure
      const isLast = tries === RETRY_DELAYS_MS.length
      try {
        const answer = await this.#send(method, name, body, maxBytes)
        if (isLast || !PASSING_STATUSES.has(answer.status)) return answer
      } catch (error) {
        if (error instanceof RemoteFault) throw error
        const { code = '', message } = error as NodeJS.ErrnoException
        if (isLast || this.#failure || !WORTH_RETRYING.has(code)) {
          throw this.#giveUp(new RemoteFault('remote/unavailable', `cannot be reached (${message.trim() || code})`))
        }
      }
      await sleep(RETRY_DELAYS_MS[tries])
    }
  }

  async #send(method: string, name: string, body: Buffer | undefined, maxBytes: number): Promise<Answer> {
    const { url, authorization, timeoutMs } = this.#options
    const address = new URL(url)
    address.pathname = address.pathname.replace(/\/*$/, `/${name}`)
    const headers = {
      ...(authorization && { authorization }),
      ...(body && { 'content-type': 'application/octet-stream', 'content-length': body.length }),
    }
    this.requests++
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      this.#transport
        .request(address, { method, headers, agent: this.#agent, timeout: timeoutMs }, resolve)
        .on('timeout', (): void => reject(this.#giveUp(tooSlow())))
        .on('error', reject)
        .on('close', (): void => reject(new Error('it hung up')))
        .end(body)
    })
    const status = response.statusCode ?? 0
    const pieces: Buffer[] = []
    if (method === 'PUT' || status !== 200) response.on('error', (): void => {}).resume()
    else {
      let size = 0
      for await (const piece of response as AsyncIterable<Buffer>) {
        size += piece.length
        if (size > maxBytes) throw badEntry('is too long')
        pieces.push(piece)
        this.bytesRead += piece.length
        this.#deadline += piece.length / BYTES_PER_MS
      }
    }
    return { status, body: Buffer.concat(pieces) }
  }
}

function tooSlow(): RemoteFault {
  return new RemoteFault('remote/unavailable', 'is too slow', 'The config key remoteCache.timeout gives it longer.')
}

export function refusal(verb: 'read' | 'write', status: number, { authorization }: RemoteOptions): RemoteFault {
  if (status >= 500) return new RemoteFault('remote/unavailable', `failed with HTTP status ${status}`)
  const hint = adviceFor(verb, status, authorization)
  return new RemoteFault('remote/refused', `refused to ${verb} with HTTP status ${status}`, hint)
}

function adviceFor(verb: 'read' | 'write', status: number, authorization = ''): string | undefined {
  if (status >= 300 && status < 400) return 'That is a redirect. Give the address that it leads to.'
  if (status === 413) return 'Let the server take larger entries: in nginx, raise client_max_body_size.'
  if (status === 400 && authorization) return 'If the server is like S3, it takes no token: unset MODBUILD_CACHE_TOKEN.'
  const orRead = verb === 'write' ? ', or pass --remote-read-only' : ''
  if (status !== 401 && status !== FORBIDDEN) {
    return verb === 'write' ? `The server must take PUT and make folders for it${orRead}.` : undefined
  }
  const isBasic = authorization.startsWith('Basic')
  const secret = isBasic ? `the password of a user who may ${verb}` : `a token that may ${verb}`
  const advice = [`Set MODBUILD_CACHE_TOKEN to ${secret}${orRead}.`]
  if (status === 401 && !isBasic)
    advice.push('If it is a password, put the user in the address: https://USER@HOST/PATH.')
  if (status === FORBIDDEN && verb === 'read')
    advice.push('S3 also gives this status until a build has written to the cache.')
  return advice.join(' ')
}
