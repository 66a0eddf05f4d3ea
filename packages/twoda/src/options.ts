import { type FormatOptions, gameProfile, type ModEncodings, modEncodings } from '@modbuild/games'
import type { TableFormat } from './model.ts'

export type TableSettings = FormatOptions

export interface TableOptions extends Pick<ModEncodings, 'encoding' | 'fallback'> {
  /** The table is written in this format. */
  readonly format: TableFormat
}

/** `resource` is the table's file name. */
export function tableOptions(resource: string, settings: TableSettings = {}): TableOptions {
  const usual = gameProfile(settings.game).features.binaryTables ? 'V2.b' : 'V2.0'
  return { ...modEncodings(settings), format: /\.gda(\.|$)/i.test(resource) ? 'GDA' : usual }
}
