// S3 answers 403 for a missing entry, unless the reader may list the bucket. Other servers answer 403 for a wrong token.
// Only an entry that is known to be there tells the two apart, so writers leave one under a fixed name.
import { hash } from 'node:crypto'
import type { RemoteOptions } from './options.ts'
import { refusal, type Server } from './server.ts'

const MARKER = Buffer.from('This folder is a remote cache of modbuild.\n')
const MARKER_NAME = `cas/${hash('sha256', MARKER)}`

/** Call it when every read of a build got the status 403. It throws unless those were only misses. */
export async function confirmReadAccess(server: Server, options: RemoteOptions): Promise<void> {
  if (await server.get(MARKER_NAME, MARKER.length)) return
  if (!options.isReadOnly) {
    await server.put(MARKER_NAME, MARKER)
    await server.get(MARKER_NAME, MARKER.length)
  }
  if (server.hasOnlyForbidden) throw refusal('read', 403, options)
}
