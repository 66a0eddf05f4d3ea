import { type Place, RESOURCE, stemOf } from '@modbuild/contract'
import { blueprintIn, findField, type GffField, optionsToLocate, readGff } from '@modbuild/gff'
import { PrintedText, printYaml } from '@modbuild/io'
import { meaningsOfFields } from '@modbuild/nwn-checks'
import { type ModFile, wordPattern } from '../mod-sources.ts'
import type { Draft } from './draft.ts'

/** Changes the names that a blueprint in YAML spells out. What it inherits is changed in its parent. */
export function renameInBlueprint(draft: Draft, { path, resource, scopes }: ModFile): void {
  const { mod, subject } = draft
  const [bytes, options] = [mod.bytesOf(path), optionsToLocate(path, scopes[0].settings)]
  const parent = blueprintIn(options).parentIn(bytes)
  const places = new Map<GffField, Place>()
  const { root } = readGff(bytes, 'yaml', options, { places, resolve: (): number => 0 })
  const meanings = meaningsOfFields(root, resource)
  const replace = (place: Place): void => {
    const at = { ...place, file: path }
    if (!draft.replaceAt(at, wordPattern(subject.from))) draft.refuse(at, 'The name is written in an unusual way.')
  }
  if (parent && subject.is({ kind: RESOURCE, name: parent.resource })) {
    if (parent.resource !== resource) replace(parent.place)
    else draft.others.push({ ...parent.place, file: path })
  }
  for (const [field, place] of places) {
    const meaning = meanings.get(field)
    if (meaning && subject.fits(meaning) && typeof field.value === 'string' && subject.isSpelt(field.value))
      replace(place)
    else if ((meaning && !subject.fits(meaning)) || field.type === 'cexolocstring')
      draft.others.push({ ...place, file: path })
  }

  // A tag that is left out is the file's name. It must be stated when only one of the two changes.
  const tag = findField(root, 'Tag', 'cexostring')
  if (parent || !tag || places.has(tag)) return
  const isRenamed = subject.kind === 'tag' && subject.isSpelt(stemOf(resource))
  if (!isRenamed && !draft.moves.has(path)) return
  const { text } = draft.editorOf(path).source
  const start = text.search(/^(?!---|%)[ \t]*[^\s#]/m)
  const [, indent, first] = /^( *)(.)/.exec(text.slice(start, start + 200)) ?? []
  const line = printYaml(new Map([['Tag', new PrintedText(isRenamed ? subject.to : stemOf(resource))]])).trimEnd()
  if (first === '{') draft.insert(path, start + indent.length + 1, ` ${line},`)
  else draft.insert(path, start, indent + line + (/\r\n?/.exec(text)?.[0] ?? '\n'))
}
