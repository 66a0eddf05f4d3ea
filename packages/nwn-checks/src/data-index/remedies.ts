export const INDEX_FILE = 'modbuild.index'

const BY_INDEX = `run "modbuild index" on a machine that has the data, and commit ${INDEX_FILE}.`

/** Says how to get at data that the checks lacked. */
export function remedyFor(missing: string): string {
  return /^(?!dialog\.tlk$).*\.(hak|tlk)$|custom talk table/.test(missing)
    ? `Give the folder that holds hak/ and tlk/ with --user-dir, or ${BY_INDEX}`
    : `Point at the game with --game-data, or ${BY_INDEX}`
}
