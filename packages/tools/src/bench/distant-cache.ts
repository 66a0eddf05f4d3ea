// A process of its own, since a benchmark blocks while it times a command. Its argument is the delay in milliseconds.
import { setTimeout as sleep } from 'node:timers/promises'
import { startCacheServer } from '../cache-server.ts'

const cache = await startCacheServer()
cache.intercept = (): Promise<void> => sleep(Number(process.argv[2]))
process.send?.(cache.url)
process.on('disconnect', cache.close)
