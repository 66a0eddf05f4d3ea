import { getEncoding } from '@modbuild/io'
import type { ServerCapabilities, TextDocumentIdentifier } from 'vscode-languageserver'
import type { Server } from '../requests.ts'

/** The protocol has no word for encodings, so this is a request of our own. It lists those that suit a file, best first. */
export function provideEncodings({ connection, session }: Server): ServerCapabilities {
  connection.onRequest('modbuild/encodings', async ({ uri }: TextDocumentIdentifier): Promise<string[] | null> => {
    const home = await session.homeOf(session.pathOf(uri))
    if (!home) return null
    const { mod, file } = home
    const scripts = mod.scopeOf(file)?.settings.scripts as { readonly convertUtf8?: boolean } | undefined
    const page = getEncoding(mod.encoding).name
    return scripts?.convertUtf8 && /\.nss$/i.test(file) ? ['utf-8', page] : [page]
  })
  return {}
}
