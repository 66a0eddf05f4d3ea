import type { Facts, Format } from '@modbuild/contract'

export const xtblFormat: Format = {
  hasName: (name: string): boolean => name.endsWith('.xtbl'),
  async describe({ bytes }: { bytes: Buffer }): Promise<Facts> {
    const { table, description } = (await import('./reader.ts')).readXtbl(bytes)
    const rows = table?.children ?? []
    const hasDescription = !!description?.child('element')
    const names = rows.map((row) => row.name)
    return { format: 'xtbl', rowTag: rows[0]?.tag, rows: rows.length, hasDescription, names }
  },
}
