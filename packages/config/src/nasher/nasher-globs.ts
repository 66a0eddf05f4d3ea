import type { DiagnosticList } from '@modbuild/contract'
import { portableGlob } from '../globs.ts'
import type { Word } from './cfg-syntax.ts'

/** Globs that nasher takes in silence, though they do not mean there what they seem to. */
const TRAPS: readonly (readonly [sign: RegExp, message: string, hint: string])[] = [
  [/\{[^}]*(,\s|\s,)[^}]*\}/, 'A space in braces is part of the name that is looked for', 'Take the space out.'],
  [
    /\.\{(nss\.json|json\.nss)\}/i,
    'These braces hold one choice with a dot in it, not two',
    'Separate choices with a comma.',
  ],
  [/\\[\w*]/, 'A backslash escapes the next character, and does not separate folders', 'Use /.'],
  [
    /[^/{,]\*\*|\*\*[^/},]/,
    'nasher and modbuild pick different files when "**" is part of a longer name',
    'Write it as "a/**/*.nss".',
  ],
  [
    /\*\*\/(?!\*\*(\/|$))[^/]+\/./,
    'nasher drops each / that follows "**/", so it picks other files than modbuild, which reads this as written',
    'Check that these are the files you want.',
  ],
]

export function pathGlob({ text, where }: Word, findings: DiagnosticList): string {
  for (const [sign, message, hint] of TRAPS) {
    if (sign.test(text)) findings.warn('nasher/odd-glob', message, where(), hint)
  }
  return portableGlob(text)
}

/** Reads a glob of `skipCompile`, where nasher drops a folder that comes before the name. */
export function nameGlob({ text, where }: Word, findings: DiagnosticList): string {
  return pathGlob({ text: text.slice(text.lastIndexOf('/') + 1), where }, findings)
}

/** For `filter`, which nasher matches in a flat folder: `**` before the name is harmless, and a real folder is not. */
export function filterGlob({ text, where }: Word, findings: DiagnosticList): string {
  const glob = pathGlob({ text, where }, findings).replace(/^\*\*\//, '')
  if (glob.includes('/')) {
    findings.warn(
      'nasher/odd-glob',
      'A filter matches names without folders, so this one matches nothing',
      where(),
      'Take the folder out.',
    )
  }
  return glob
}
