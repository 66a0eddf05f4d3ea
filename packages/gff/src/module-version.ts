import { profileOf } from '@modbuild/games'
import { findField, type GffStruct, NONE } from './model.ts'

/** A script reads it with `GetLocalString(GetModule(), "MODBUILD_VERSION")`. */
const VARIABLE = 'MODBUILD_VERSION'
const STRING_TYPE = 3

/** Puts a release's version into module.ifo. One that is there already, from an unpacked release, gives way. */
export function stampVersion(root: GffStruct, version: string, game?: string, isInDescription = true): void {
  const earlier = profileOf({ game }).features.moduleVariables ? setVariable(root, version) : undefined
  const description = findField(root, 'Mod_Description', 'cexolocstring')?.value
  if (!description || !isInDescription) return
  // A text would hide the talk table's.
  if (description.texts.length === 0 && description.strref === NONE) description.texts.push({ language: 0, text: '' })
  for (const entry of description.texts) {
    if (entry.text === '' && description.strref !== NONE) continue
    const stale = `Version ${earlier}`
    const text = earlier && entry.text.endsWith(stale) ? entry.text.slice(0, -stale.length) : entry.text
    entry.text = [text.replace(/[\r\n]+$/, ''), `Version ${version}`].filter(Boolean).join('\n\n')
  }
}

/** Gives the value that it had. */
function setVariable(root: GffStruct, value: string): string | undefined {
  const table = findField(root, 'VarTable', 'list')?.value ?? []
  if (!findField(root, 'VarTable', 'list')) root.fields.push({ label: 'VarTable', type: 'list', value: table })
  const at = table.findIndex((item: GffStruct): boolean => findField(item, 'Name', 'cexostring')?.value === VARIABLE)
  const earlier = at < 0 ? undefined : findField(table[at], 'Value', 'cexostring')?.value
  table[at < 0 ? table.length : at] = {
    id: 0,
    fields: [
      { label: 'Name', type: 'cexostring', value: VARIABLE },
      { label: 'Type', type: 'dword', value: STRING_TYPE },
      { label: 'Value', type: 'cexostring', value },
    ],
  }
  return earlier
}
