import { NOT_REUSABLE, type Read, type TaskKey, type TaskRecord } from './record.ts'

export const NOT_BUILT_BEFORE = 'it had not been built before'
export const PLUGIN_CHANGED = 'its plugin changed, in version or options'
export const NOT_REPEATABLE = 'its last run failed in a way that is not remembered'
export const RESULT_LOST = 'its result was missing from the cache, or damaged'

const TAKEN = ', and the remote cache had the result'

export function takenBecause(cause: string): string {
  return cause + TAKEN
}

/** The part of a record's `why` that is passed on to the tasks that use it. */
export function causeIn(why: string | undefined): string | undefined {
  return why?.endsWith(TAKEN) ? why.slice(0, -TAKEN.length) : why
}

/** Words why a read no longer holds. A changed task passes its own cause on, so that the first cause is named. */
export function describeChange(read: Read, answer: string, causeOf: (key: TaskKey) => string | undefined): string {
  switch (read[0]) {
    case 'file':
      return answer === '' ? `${read[1]} can no longer be read` : `${read[1]} changed`
    case 'find':
      if (answer === '') return `${read[2]} is gone`
      return read[2] === '' ? `${answer} appeared` : `${answer} now stands for ${read[1]}, in place of ${read[2]}`
    case 'list':
      return `a .${read[1].split('/').at(-1)} resource was added or removed`
    case 'sources':
      return `a source of ${read[1]} was added, removed or renamed`
    case 'numbers':
      return `the locked numbers of ${read[1]} changed`
    case 'setting':
      return `the setting "${read[1]}" changed from ${read[2] || 'nothing'} to ${answer || 'nothing'}`
    case 'task':
    case 'parts':
    case 'built':
      return causeOf(read[1]) ?? 'a result that it uses changed'
  }
}

/** Why `fresh` differs from `previous`, for a task that another thread ran unasked; `undefined` if it does not. */
export function compareRuns(
  previous: TaskRecord | undefined,
  fresh: TaskRecord,
  causeOf: (key: TaskKey) => string | undefined,
): string | undefined {
  if (!previous) return NOT_BUILT_BEFORE
  if (previous.fingerprint === NOT_REUSABLE) return NOT_REPEATABLE
  if (previous.fingerprint !== fresh.fingerprint) return PLUGIN_CHANGED
  for (const [index, read] of previous.reads.entries()) {
    const answer = fresh.reads[index]?.[2] ?? ''
    if (answer !== read[2]) return describeChange(read, answer, causeOf)
  }
  return undefined
}
