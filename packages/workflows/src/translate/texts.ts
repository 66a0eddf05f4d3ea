import { type Diagnostic, InputError, type TaskContext } from '@modbuild/contract'
import { type GameText, originalOf, type TextLister } from '@modbuild/games'
import { type ExportedText, keyOf } from '@modbuild/translations'
import type { TargetView } from '@modbuild/workspace'

export interface TargetText extends ExportedText {
  readonly resource: string
  readonly copyOf?: string
}

function exported(resource: string, file: string, { where, text, note, copyOf, own = {} }: GameText): TargetText {
  const translations = Object.fromEntries(Object.entries(own).map(([code, each]) => [code, originalOf(each)]))
  const plainNote = note && originalOf(note).replace(/\s+/g, ' ')
  const context = originalOf(`${resource} ${where}`)
  return { resource, context, original: originalOf(text), file, note: plainNote, copyOf, own: translations }
}

/** Lists the texts of a target's own sources. With a source that does not build, its translations would seem lost. */
export async function textsOfTarget(view: TargetView): Promise<TargetText[]> {
  const listers = view.plugins.flatMap(({ provides }) => (provides?.texts as TextLister | undefined) ?? [])
  const lists: TargetText[][] = []
  const faults = await view.runAsTask(async (context: TaskContext): Promise<void> => {
    for (const { name, path } of view.scope.sources.values()) {
      const lister = listers.find(({ accepts }: TextLister): boolean => accepts(name))
      const texts = lister && (await context.get(lister.task, name))
      if (texts) lists.push(texts.map((text: GameText): TargetText => exported(name, path, text)))
      else if (lister) {
        const hint = 'Run "modbuild check", and mend its errors first.'
        throw new InputError('po/not-built', 'This source does not build, so its texts are not known', {
          file: path,
          hint,
        })
      }
    }
  })
  const fault = faults.find(({ severity }: Diagnostic): boolean => severity === 'error')
  if (fault) throw new InputError(fault.code, fault.message, fault)
  return lists.flat()
}

/** Lists each text once. A placed object's text is left out if its blueprint has the same. */
export function withoutRepeats(texts: readonly TargetText[]): TargetText[] {
  const said = new Set(texts.map(({ resource, original }: TargetText): string => `${resource}\0${original}`))
  const unique = new Map<string, TargetText>()
  for (const text of texts) {
    const [key, isCopy] = [keyOf(text), said.has(`${text.copyOf}\0${text.original}`)]
    if (!isCopy && !unique.has(key)) unique.set(key, text)
  }
  return [...unique.values()]
}
