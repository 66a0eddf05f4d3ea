/** Resources that are always text, so that their line ends are layout and not content. */
const TEXT = /\.(nss|txt|ini|set|lyt|vis|txi|mtr|shd)$/

export function isText(name: string): boolean {
  return TEXT.test(name)
}

/** The text with the line ends of `model`. The toolset saves CRLF, and git often checks out LF, or the reverse. */
export function withLineEndsOf(model: Buffer, text: Buffer): Buffer {
  const firstEnd = model.indexOf(0x0a)
  // In UTF-16 a byte is not a character.
  if (firstEnd < 0 || model.includes(0) || text.includes(0)) return text
  return Buffer.from(text.toString('latin1').replace(/\r?\n/g, model[firstEnd - 1] === 0x0d ? '\r\n' : '\n'), 'latin1')
}

export function sameText(a: Buffer, b: Buffer): boolean {
  return withLineEndsOf(a, a).equals(withLineEndsOf(a, b))
}
