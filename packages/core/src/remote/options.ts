export interface RemoteOptions {
  /** `ac/…` and `cas/…` are added to it. It is shown in messages and is part of a cache key, so it has no login. */
  readonly url: string
  readonly isReadOnly: boolean
  /** The value of the `Authorization` header. */
  readonly authorization?: string
  /** With a key, what is written is signed, and only what was signed with that key is read. */
  readonly key?: string
  /** How long the server may keep a build waiting without making headway. */
  readonly timeoutMs: number
  /** The program's version keeps two versions from overwriting each other's entries. */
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
