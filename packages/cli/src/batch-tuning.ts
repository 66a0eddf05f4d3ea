// A long build runs with V8's costliest optimisations off. Each thread optimises the same wide, recursive code for
// itself, on cores that are all busy, and a build is over before they have earned back what they cost.
//
// Flags hold for the whole process, and V8 rejects every code cache while one differs from what the cache was made
// with. So it is a worker that changes the flags, once it has loaded.

/** Without workers, a build this old counts as long. */
const ALONE_AFTER_MS = 400

/** V8 complains of a flag that it does not know, so all but the first are only for the V8 that they were measured on. */
const IS_MEASURED_V8 = process.versions.v8.startsWith('11.3.')
const PHASES = ['inlining', ...(IS_MEASURED_V8 ? ['loop-peeling', 'escape', 'store-elimination'] : [])]
/** How much a function must have run before it is optimised. */
const [USUAL_BUDGET, BATCH_BUDGET] = [67_584, 130_000]

async function setTuning(isBatch: boolean): Promise<void> {
  const v8 = await import('node:v8')
  for (const phase of PHASES) v8.setFlagsFromString(`--${isBatch ? 'no-' : ''}turbo-${phase}`)
  if (IS_MEASURED_V8) v8.setFlagsFromString(`--interrupt-budget=${isBatch ? BATCH_BUDGET : USUAL_BUDGET}`)
}

export function tuneFromWorker(): Promise<void> {
  return setTuning(true)
}

/** Runs a build, and then puts the flags back, so that the code cache can be saved. */
export async function tunedForBatch<Result>(build: () => Promise<Result>): Promise<Result> {
  const startedAt = Date.now()
  const timer = setTimeout((): void => void setTuning(true), ALONE_AFTER_MS)
  try {
    return await build()
  } finally {
    clearTimeout(timer)
    // A build with nothing to do ends sooner than any worker can start, and need not load the module.
    if (Date.now() - startedAt > ALONE_AFTER_MS / 4) await setTuning(false)
  }
}
