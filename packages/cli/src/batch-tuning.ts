// A build runs with V8's costliest optimisations off. Each thread optimises the same wide, recursive code for itself,
// and a build is over before they have earned back what they cost.
//
// Flags hold for the whole process, and V8 rejects every code cache, Node's own too, while one differs from what the
// cache was made with. So the usual flags come back while a part loads, and while a worker starts.
import { cachedDataVersionTag, setFlagsFromString } from 'node:v8'

/** V8 complains of a flag that it does not know, so all but the first are only for the V8 that they were measured on. */
const IS_MEASURED_V8 = process.versions.v8.startsWith('11.3.')
const PHASES = ['inlining', ...(IS_MEASURED_V8 ? ['loop-peeling', 'escape', 'store-elimination'] : [])]
/** How much a function must have run before it is optimised. */
const [USUAL_BUDGET, BATCH_BUDGET] = [67_584, 130_000]
/**
 * V8 lets each thread's heap grow to four times its live size before it collects. That suits a short build, but it is
 * most of the memory of a large one. So after this long, heaps may grow only by this share.
 */
const THRIFT = { afterMs: 3000, percent: 30 }

/** V8's hash of the usual flags, while this thread is in a batch. */
let usualTag: number | undefined

function setTuning(isBatch: boolean): void {
  for (const phase of PHASES) setFlagsFromString(`--${isBatch ? 'no-' : ''}turbo-${phase}`)
  if (IS_MEASURED_V8) setFlagsFromString(`--interrupt-budget=${isBatch ? BATCH_BUDGET : USUAL_BUDGET}`)
  const isThrifty = isBatch && process.uptime() * 1000 >= THRIFT.afterMs
  setFlagsFromString(`--heap-growing-percent=${isThrifty ? THRIFT.percent : 0}`)
}

export function loadWithUsualFlags<Loaded>(load: () => Loaded): Loaded {
  // Another thread may have changed the flags, so V8 is asked.
  if (usualTag === undefined || usualTag === cachedDataVersionTag()) return load()
  setTuning(false)
  try {
    return load()
  } finally {
    setTuning(true)
  }
}

/** The worker tunes again when it has started. */
export function beforeWorkerStarts(): void {
  if (usualTag !== undefined) setTuning(false)
}

export function startBatch(): void {
  setTuning(false)
  usualTag = cachedDataVersionTag()
  setTuning(true)
}

/** Runs a build, and then puts the flags back, so that the code cache can be saved. */
export async function tunedForBatch<Result>(build: () => Promise<Result>): Promise<Result> {
  startBatch()
  const timer = setTimeout((): void => setTuning(true), THRIFT.afterMs)
  try {
    return await build()
  } finally {
    clearTimeout(timer)
    usualTag = undefined
    setTuning(false)
  }
}
