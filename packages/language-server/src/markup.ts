import { type MarkupContent, MarkupKind } from 'vscode-languageserver'

/** Keeps a user's text as it is: no part of it becomes a link, an image or a heading, and its lines stay lines. */
export function asMarkdown(text: string): string {
  return text
    .replace(/[\\`*[\]<>#|~&]|(?<![a-z\d])_|_(?![a-z\d])|^[-+=]|(?<=^\d+)[.)]/gim, '\\$&')
    .replace(/^[ \t]+/gm, (indent) => '\xa0'.repeat(indent.length))
    .replace(/(?<=[^\n])\n(?=[^\n])/g, '  \n')
}

/** Joins code and paragraphs of plain text, in the first of the formats that the editor can show. */
export function markup(
  formats: readonly MarkupKind[] | undefined,
  code: string | undefined,
  ...paragraphs: (string | undefined)[]
): MarkupContent {
  const texts = paragraphs.filter((text) => !!text) as string[]
  if (formats && !formats.includes(MarkupKind.Markdown))
    return { kind: MarkupKind.PlainText, value: [...(code ? [code] : []), ...texts].join('\n\n') }
  const fence = '`'.repeat(Math.max(2, ...(code?.match(/`+/g) ?? []).map(({ length }) => length)) + 1)
  const block = code ? [`${fence}nwscript\n${code}\n${fence}`] : []
  return { kind: MarkupKind.Markdown, value: [...block, ...texts.map(asMarkdown)].join('\n\n') }
}
