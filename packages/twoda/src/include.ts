import { compareText, type TaskContext } from '@modbuild/contract'
import { kindOfName, type NamedNumbers, STRING_SPACE } from '@modbuild/games'

export const INCLUDE_NAME = 'modbuild_names.nss'

/** `spells.2da` and `ember` give `SPELLS_EMBER`; the string `ember` gives `STRREF_EMBER`. */
export function constantName(space: string, name: string): string {
  const prefix = space === STRING_SPACE ? 'strref' : space.slice(0, space.lastIndexOf('.'))
  return `${prefix}_${name}`.replace(/\W/g, '_').replace(/^\d/, '_$&').toUpperCase()
}

/** Writes a script of constants. It is sorted by name, so moving a row in its source changes nothing here. */
export function writeInclude(context: TaskContext, tables: readonly NamedNumbers[]): Buffer {
  const constants = new Map<string, NamedNumbers['names'][number] & { readonly space: string }>()
  for (const { space, names } of tables) {
    for (const { name, number, ...place } of names) {
      const constant = constantName(space, name)
      const rival = constants.get(constant)
      if (!rival) constants.set(constant, { ...place, space, name, number })
      else if (rival.space !== space) {
        const both = `The ${kindOfName(space)} "${name}" and the ${kindOfName(rival.space)} "${rival.name}"`
        const message = `${both} would both be the constant ${constant}`
        const related = [
          { file: rival.file, line: rival.line, column: rival.column, message: 'This is the other name.' },
        ]
        context.report({
          severity: 'error',
          code: '2da/same-constant',
          message,
          hint: 'Rename one.',
          ...place,
          related,
        })
      }
    }
  }
  const lines = [...constants.keys()]
    .sort(compareText)
    .map((constant: string): string => `const int ${constant} = ${constants.get(constant)?.number};\n`)
  return Buffer.from(`// Written by modbuild from the named rows and strings of the project.\n\n${lines.join('')}`)
}
