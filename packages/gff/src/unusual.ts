/** A fast path throws this to give up on a file, which then goes to the careful reader. It needs no stack. */
export const UNUSUAL: object = Object.freeze({})

/** The fast paths take files with up to this many labels. Real files have a few hundred at most. */
export const MAX_LABELS = 2048
