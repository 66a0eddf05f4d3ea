export interface RemoteOptions {
  /** `ac/…` and `cas/…` are added to it. */
  readonly url: string
  readonly isReadOnly: boolean
  /** Sent as a bearer token. */
  readonly token?: string
  /** With it, what is written is signed, and only what was signed with it is read. */
  readonly key?: string
  /** How long the server may keep a build waiting without making headway. */
  readonly timeoutMs: number
  /** Of the program, so that two versions do not overwrite each other's entries. */
  readonly version: string
}

/** What a build did with the remote cache. */
export interface RemoteUse {
  /** Tasks that did not run because it had their results. */
  readonly hits: number
  readonly requests: number
  readonly bytesRead: number
  readonly bytesWritten: number
}
