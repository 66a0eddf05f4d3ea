import type { Comparer, Facts, Format, Merger, Wording } from '@modbuild/contract'
import { isPatchName, tableOf } from './names.ts'

export const xtblFormat: Format = {
  hasName: (name: string): boolean => name.endsWith('.xtbl'),
  async describe({ bytes }: { bytes: Buffer }): Promise<Facts> {
    const { table, description } = (await import('./reader.ts')).readXtbl(bytes)
    const rows = table?.children ?? []
    const hasDescription = !!description?.child('element')
    const names = rows.map((row) => row.name)
    return { format: 'xtbl', rowTag: rows[0]?.tag, rows: rows.length, hasDescription, names }
  },
  comparer(base: string, edited: string): Promise<Comparer> | undefined {
    const name = tableOf(base) ?? tableOf(edited)
    if (name === undefined || [base, edited].some(isPatchName)) return undefined
    return import('./changes/comparer.ts').then(({ xtblComparer }): Comparer => xtblComparer(name))
  },
  merger(fileName: string): Merger | undefined {
    if (!fileName.endsWith('.xtbl')) return undefined
    return async (files) => (await import('./merger.ts')).mergeXtbl(fileName, files)
  },
  wording(fileName: string): Promise<Wording> | undefined {
    const name = isPatchName(fileName) ? undefined : tableOf(fileName)
    return name === undefined ? name : import('./wording.ts').then(({ xtblWording }): Wording => xtblWording(name))
  },
}
