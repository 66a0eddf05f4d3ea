import { usageError } from '@modbuild/contract'
import { clashIn, isEntryName, type SymbolUse, symbolUses } from '@modbuild/nwscript/editor'
import { wordPattern } from '../mod-sources.ts'
import type { Draft } from './draft.ts'

/** Changes a function or a constant wherever a script means it. With `file`, its unrelated namesakes stay. */
export async function renameSymbol(draft: Draft, file: string | undefined): Promise<void> {
  const { mod, subject } = draft
  const { kind, from, to } = subject
  if (isEntryName(from))
    throw usageError('bad-name', `The game starts a script at "${from}", so it must keep that name.`)
  const { uses, others } = symbolUses(mod.scripts(), from)
  const isOwn = (path: string): boolean => mod.files.has(path)
  const ofKind = uses.filter((use) => use.kind === kind)
  const meant = ofKind.filter(({ place }) => file === undefined || place.file === file)
  const chosen = related(ofKind, new Set(meant.flatMap(({ declaredIn }) => [...declaredIn].filter(isOwn))))
  if (chosen.length === 0) throw usageError('unknown-name', `${file} has no ${kind} of the project called "${from}".`)
  const isChosen = new Set(chosen)
  for (const place of [...others, ...uses.filter((use) => !isChosen.has(use)).map((use) => use.place)]) {
    draft.others.push(place)
  }

  const foreign = chosen.find(({ place }) => !isOwn(place.file))
  if (foreign) {
    const { file: path, line } = foreign.place
    const message = `The ${kind} is also named in line ${line} of ${path}, which is not a part of the project.`
    const declaration = chosen.find(({ isDeclaration, place }) => isDeclaration && isOwn(place.file))
    draft.refuse(declaration?.place ?? {}, message, 'Copy that file into the project first.')
  }
  const scripts = new Set(chosen.flatMap((use) => [...use.scripts]))
  const clash = clashIn(scripts, from, to)
  if (clash) {
    const message = `A script that has "${from}" also has this ${clash.kind} called "${to}".`
    const place = { file: clash.unit.path, ...clash.unit.position(clash) }
    draft.report({ severity: 'error', code: 'rename/taken', message, hint: 'Choose another name.', ...place })
  }
  for (const { place, isDeclaration } of chosen.filter((use) => isOwn(use.place.file))) {
    await draft.inFile(place.file, (): void => {
      if (!draft.replaceAt(place, wordPattern(from))) draft.refuse(place, 'This line has an unusual form.')
    })
    if (isDeclaration && kind === 'function' && mod.textOf(place.file).text.includes('__FUNCTION__')) {
      draft.doubt({ file: place.file, reason: 'The file uses __FUNCTION__, which will give the new name.' })
    }
  }
}

/** A place that means one file's symbol in one script, and another's in the next, ties the two together. */
function related(uses: readonly SymbolUse[], declarers: Set<string>): SymbolUse[] {
  for (let known = -1; ; ) {
    const found = uses.filter(({ declaredIn }) => [...declaredIn].some((path) => declarers.has(path)))
    if (found.length === known) return found
    known = found.length
    for (const { declaredIn } of found) for (const path of declaredIn) declarers.add(path)
  }
}
