import { resolve } from 'node:path'
import { readLocation } from '@modbuild/files'
import { CATALOG, inFile, originalOf, profileOf } from '@modbuild/games'
import { withoutTranslations } from '@modbuild/gff'
import type { TargetView } from '@modbuild/workspace'
import type { Job } from './job.ts'

/** Lists what a build may have added from the target's PO files. Stale entries count, since an earlier build had them. */
export async function translationsOf({ scope }: TargetView, root: string): Promise<Set<string>> {
  const found = new Set<string>()
  for (const file of scope.sourcesOf(CATALOG)) {
    const { readPo } = await import('@modbuild/translations')
    const bytes = readLocation({ path: resolve(root, file) }, file)
    const { language, entries } = inFile(file, () => readPo(bytes, file, profileOf(scope.settings)))
    for (const { translation } of entries) if (translation) found.add(`${language?.code} ${originalOf(translation)}`)
  }
  return found
}

/** Gives a GFF resource without what the PO files have added. `own` is what its source builds to without them. */
export function untranslated({ translations, gff }: Job, resource: Buffer, own?: Buffer): Buffer {
  return translations.size > 0 ? withoutTranslations(resource, own, translations, gff) : resource
}
