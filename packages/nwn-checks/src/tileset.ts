import { fileNameOf, type Rule, type TaskContext } from '@modbuild/contract'

/** Packs a tileset as it is. The toolset is reported to crash on one whose lines do not end in CRLF. */
export const tilesetRule: Rule = {
  claim: (fileName: string): string | undefined => (fileName.endsWith('.set') ? fileName : undefined),
  isPlain: true,
  task: { name: 'tileset', shared: true, run: packTileset },
}

function packTileset(context: TaskContext, path: string): void {
  const lines = context.read(path).bytes.toString('latin1').split('\n').slice(0, -1)
  // In UTF-16 a zero byte stands between the CR and the LF.
  const index = lines.findIndex((line) => !line.endsWith('\r') && !line.endsWith('\r\0'))
  if (index >= 0) {
    context.report({
      severity: 'warning',
      code: 'tileset/line-ends',
      message: 'This tileset has lines that end in LF alone. The toolset needs CRLF, and crashes without it.',
      hint: 'Save it with Windows line ends (CRLF). To make git keep them, add "*.set text eol=crlf" at the end of .gitattributes.',
      line: index + 1,
      column: 1,
    })
  }
  context.emitFile(fileNameOf(path), path)
}
