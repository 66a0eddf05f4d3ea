import type { Diagnostic } from '@modbuild/contract'

/** A fault of the server, or of what it holds. It becomes a warning, and the build goes on without. */
export class RemoteFault extends Error {
  readonly code: 'remote/unavailable' | 'remote/refused' | 'remote/bad-entry'
  readonly hint: string | undefined

  /** `what` follows the words "The remote cache at URL". */
  constructor(code: RemoteFault['code'], what: string, hint?: string) {
    super(what)
    this.code = code
    this.hint = hint
  }

  toDiagnostic(url: string): Diagnostic {
    // The query may hold a secret.
    const { origin, pathname } = new URL(url)
    const message = `The remote cache at ${origin}${pathname} ${this.message}. The result of the build is the same.`
    return { severity: 'warning', code: this.code, message, hint: this.hint }
  }
}

export function badEntry(what = 'is damaged'): RemoteFault {
  return new RemoteFault('remote/bad-entry', `gave an entry that ${what}`, 'A build that may write replaces it.')
}
