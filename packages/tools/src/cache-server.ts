import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { buffer } from 'node:stream/consumers'

export interface CacheServer {
  readonly url: string
  /** The keys are paths. */
  readonly entries: Map<string, Buffer>
  /** Called first for each request. True means that it has dealt with it. */
  intercept?: (request: IncomingMessage, response: ServerResponse) => unknown
  close(): void
}

/** A remote cache in memory, on loopback, which tests and benchmarks can make slow or faulty. */
export async function startCacheServer(): Promise<CacheServer> {
  const server = createServer(async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    const body = await buffer(request).catch((): undefined => undefined)
    if (!body || (await cache.intercept?.(request, response)) === true) return
    const path = request.url as string
    if (request.method === 'PUT') cache.entries.set(path, body)
    response.statusCode = cache.entries.has(path) ? 200 : 404
    response.end(request.method === 'GET' ? cache.entries.get(path) : undefined)
  })
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve))
  const cache: CacheServer = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    entries: new Map(),
    close: (): void => server.close().closeAllConnections(),
  }
  return cache
}
