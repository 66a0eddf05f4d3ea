import { extensionOf, RESOURCE } from '@modbuild/contract'
import { CATALOG, contextWord, profileOf } from '@modbuild/games'
import { isPlainGff } from '@modbuild/gff'
import { contextsIn, keyOf, type PoEntry, readPo, referencesTo, type Word } from '@modbuild/translations'
import type { Draft } from './draft.ts'

/** A context names its resource, and the tags of the objects or of the quest in it. So translations must follow a rename. */
export async function renameInTranslations(draft: Draft): Promise<void> {
  const { mod, subject } = draft
  if (subject.kind === 'script') return
  for (const { path, resource } of mod.files.values()) {
    if (resource === CATALOG) await draft.inFile(path, (): void => renameInCatalog(draft, path))
  }
}

/** Picks the words of a context that stand for the thing, and says how much of each is its name. */
function namesIn({ subject }: Draft, [resource, ...steps]: readonly Word[]): Word[] {
  if (!resource) return []
  if (subject.isResource) {
    const isIt = subject.is({ kind: RESOURCE, name: resource.text })
    return isIt ? [{ ...resource, text: resource.text.slice(0, subject.from.length) }] : []
  }
  const type = extensionOf(resource.text).slice(1).toLowerCase()
  if (!isPlainGff(type) || (type === 'jrl') !== (subject.kind === 'quest')) return []
  return steps.slice(0, type === 'jrl' ? 1 : -1).filter(({ text }) => text === contextWord(subject.from))
}

function renameInCatalog(draft: Draft, path: string): void {
  const { mod, subject } = draft
  const { source } = draft.editorOf(path)
  for (const { start, words } of contextsIn(source.text)) {
    for (const name of namesIn(draft, words)) {
      if (name.start === undefined)
        draft.refuse({ file: path, ...source.locate(start) }, 'A line ends inside the name.')
      else draft.replace(path, name.start, name.text, contextWord(subject.respell(name.text)))
    }
  }
  for (const moved of draft.moves.keys()) {
    const folder = moved.lastIndexOf('/') + 1
    for (const start of referencesTo(source.text, moved)) {
      draft.replace(path, start + folder, moved.slice(folder, folder + subject.from.length))
    }
  }
  if (draft.changes(path))
    refuseLeftovers(draft, path, readPo(mod.bytesOf(path), path, profileOf(mod.view.project.settings)).entries)
}

/** Something that is gone may have had the new name and the same text. Two entries for one text would fail the build. */
function refuseLeftovers(draft: Draft, path: string, entries: readonly PoEntry[]): void {
  const inUse = entries.filter(({ isObsolete }): boolean => !isObsolete)
  const byKey = new Map(inUse.map((entry) => [keyOf(entry), entry]))
  for (const { context, original } of inUse) {
    const words = Array.from(context.matchAll(/\S+/g), ({ 0: text, index: start }) => ({ text, start }))
    const renamed = namesIn(draft, words).reduceRight(
      (whole, { text, start = 0 }) =>
        whole.slice(0, start) + contextWord(draft.subject.respell(text)) + whole.slice(start + text.length),
      context,
    )
    const twin = renamed === context ? undefined : byKey.get(keyOf({ context: renamed, original }))
    if (!twin) continue
    const message = `This entry has the context "${renamed}" already, which another entry for its text would get.`
    draft.refuse(
      { file: path, line: twin.line, column: 1 },
      message,
      'Run "modbuild translate" first, or delete the entry.',
    )
  }
}
