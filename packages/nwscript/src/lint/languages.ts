// Checks the strings of a script that are written in another language.
import { isInputError, once, SourceText } from '@modbuild/contract'
import { openSqlite, parseJson } from '@modbuild/io'

/** The game has tables, functions and modules that an empty database lacks, or has in another form. */
const NEEDS_THE_GAME = /^(no such |unknown database |wrong number of arguments )/

const emptyDatabase = once(openSqlite)

/** Says why SQLite refuses a query, whatever the database holds. It prepares the query, and never runs it. */
export async function sqlFault(sql: string): Promise<string | null> {
  // A pragma can take effect when it is prepared, and would then change the verdict on later queries.
  const database = /\bpragma\b/i.test(sql) ? undefined : await emptyDatabase()
  try {
    database?.prepare(sql).free()
    return null
  } catch (error) {
    // For a text without a statement, the library throws a string.
    return error instanceof Error && !NEEDS_THE_GAME.test(error.message) ? error.message : null
  }
}

/** Says what keeps a text from being JSON. The engine's own reasons are not used, as they differ between versions of Node. */
export function jsonFault(text: string): string | undefined {
  try {
    JSON.parse(text)
    return undefined
  } catch {
    return reasonFor(text)
  }
}

function reasonFor(text: string): string {
  try {
    parseJson(new SourceText(text))
    return 'JSON has no comments, no comma after the last item, and no line break or tab inside a string.'
  } catch (error) {
    if (!isInputError(error)) throw error
    return error.message.replace('The file', 'The text').replace(/\.?$/, '.')
  }
}
