import { count, type Place, RESOURCE } from '@modbuild/contract'
import type { Draft } from './draft.ts'

/** Refuses a name that is taken, and warns where the rename changes what another name leads to. */
export async function checkNewName(draft: Draft): Promise<void> {
  const { mod, subject } = draft
  const { kind, from, to, types } = subject
  const known = await mod.factsOf(to)
  const isKnown = [...known.definitions, ...known.uses].some((one) => subject.is(one, to))
  const { definitions, uses } = isKnown ? await mod.placesOf(to) : known
  const sources = [...mod.files.values()].map(({ path, resource }) => ({ kind: RESOURCE, name: resource, file: path }))
  const [other] = [...sources, ...definitions].filter((one) => subject.is(one, to))
  const users = uses.filter((one) => subject.is(one, to))
  const inLibrary = (name: string): string | undefined =>
    types.flatMap((type) => mod.inLibrary(`${name}.${type}`) ?? [])[0]
  const report = (severity: 'error' | 'warning', message: string, at: Place = {}): void => {
    const [code, hint] = severity === 'error' ? ['rename/taken', 'Choose another name.'] : ['rename/side-effect']
    draft.report({ severity, code, message, hint, file: at.file, line: at.line, column: at.column, length: at.length })
  }
  if (other) report('error', `The project already has ${kind === 'area' ? 'an' : 'a'} ${kind} called "${to}".`, other)
  else if (inLibrary(to) && users.length > 0) {
    report('error', `The game or a hak has the ${kind} "${to}", and the project uses that one here.`, users[0])
  } else if (inLibrary(to)) report('warning', `The game or a hak has the ${kind} "${to}" too. One will hide the other.`)
  else if (users.length > 0) {
    report(
      'warning',
      `"${to}" is already named in ${count(users.length, 'place')}, which will now mean this ${kind}.`,
      users[0],
    )
  }
  if (inLibrary(from)) {
    report('warning', `The game or a hak has the ${kind} "${from}" too. Their own files will now get that one.`)
  }
  if (!subject.isResource && /\W/.test(to))
    report('warning', 'The toolset allows only letters, digits and "_" in a tag.')
}
