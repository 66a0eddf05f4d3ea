import { zipSync } from 'fflate'
import { columnLetters } from './sheet.ts'
import { escapeXmlText } from './xml.ts'

const SCHEMAS = 'http://schemas.openxmlformats.org'
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`
const RELATION = `${SCHEMAS}/officeDocument/2006/relationships`
const CONTENT = 'application/vnd.openxmlformats-officedocument.spreadsheetml'
/** Number format 49 is "Text": what is typed into such a cell stays as it was typed. */
const STYLES =
  '<fonts count="1"><font/></fonts><fills count="1"><fill><patternFill/></fill></fills>' +
  '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>' +
  '<cellXfs count="2"><xf/><xf numFmtId="49" applyNumberFormat="1"/></cellXfs>'

/** Writes a workbook of one sheet. Its cells are all text, so a spreadsheet turns none into a number or a date. */
export function writeWorkbook(rows: readonly (readonly string[])[]): Uint8Array {
  const width = rows.reduce((most: number, row: readonly string[]): number => Math.max(most, row.length), 1)
  const columns = `<cols><col min="1" max="${width}" width="16" style="1"/></cols>`
  const override = (part: string, type: string): string =>
    `<Override PartName="/xl/${part}.xml" ContentType="${CONTENT}.${type}+xml"/>`
  const parts = {
    '[Content_Types].xml':
      `<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
      `${override('workbook', 'sheet.main')}${override('worksheets/sheet1', 'worksheet')}${override('styles', 'styles')}</Types>`,
    '_rels/.rels': relations({ officeDocument: 'xl/workbook.xml' }),
    'xl/_rels/workbook.xml.rels': relations({ worksheet: 'worksheets/sheet1.xml', styles: 'styles.xml' }),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATION}"><sheets><sheet name="Sheet1" sheetId="1" r:id="worksheet"/></sheets></workbook>`,
    'xl/styles.xml': `<styleSheet ${MAIN}>${STYLES}</styleSheet>`,
    'xl/worksheets/sheet1.xml': `<worksheet ${MAIN}>${columns}<sheetData>${rows.map(rowXml).join('')}</sheetData></worksheet>`,
  }
  const declaration = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
  const files = Object.entries(parts).map(([name, xml]): [string, Buffer] => [name, Buffer.from(declaration + xml)])
  // A zip file holds local time, so this date gives the same bytes in every time zone.
  return zipSync(Object.fromEntries(files), { mtime: new Date(2000, 0, 1) })
}

function relations(targets: Readonly<Record<string, string>>): string {
  const items = Object.entries(targets).map(
    ([type, target]: [string, string]): string =>
      `<Relationship Id="${type}" Type="${RELATION}/${type}" Target="${target}"/>`,
  )
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join('')}</Relationships>`
}

function rowXml(cells: readonly string[], index: number): string {
  const cellXml = (cell: string, column: number): string => {
    if (cell === '') return ''
    // Workbooks spell a character that XML lacks as `_x0001_`.
    const text = cell.replace(
      /[^\t\n -\ufffd]|_(?=x[\dA-Fa-f]{4}_)/g,
      (character: string): string => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
    )
    const content = `<is><t xml:space="preserve">${escapeXmlText(text)}</t></is>`
    return `<c r="${columnLetters(column)}${index + 1}" s="1" t="inlineStr">${content}</c>`
  }
  return `<row r="${index + 1}">${cells.map(cellXml).join('')}</row>`
}
