/** Matches quoted text, a comment or, in its group, a parameter. */
export const SQL_TOKEN: RegExp =
  /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|--.*|\/\*[\s\S]*?(?:\*\/|$)|(?<![\w$])([@:$][\w$\x80-\uffff]+|\?\d+)/g

/** SQLite lists the parameters of a query only if it has the query's tables, so this reads them from the text. */
export function sqlParameters(sql: string): string[] {
  return [...new Set(Array.from(sql.matchAll(SQL_TOKEN), (match) => match[1]).filter(Boolean))]
}
