import type { DiagnosticList } from '@modbuild/contract'
import { DEFAULT_LEVEL, type Level } from '@modbuild/nwscript'
import type { Word } from './cfg-syntax.ts'

/** What the arguments meant for nwn_script_comp or nwnsc ask for. Paths are as written. */
export interface CompilerFlags {
  optimize: Level
  debug: boolean
  /** nwnsc's `-e`. */
  extensions?: boolean
  /** The strongest comes first. */
  includeDirs: Word[]
  /** The strongest comes first. */
  archives: Word[]
  gameRoot?: Word
  outputDir?: Word
}

interface Flag {
  /** The name includes its dashes. */
  readonly name: string
  /** The flag's own word if it takes no value. */
  readonly value: Word
}

const SHORT_WITH_VALUE = 'ibnhmxrO'
/** These two take none in nwnsc. */
const OFFICIAL_SHORT_WITH_VALUE = 'dj'
const LONG_WITH_VALUE =
  /^--(dirs|erfs|root|userdirectory|keys|language|manifests|langspec|graphviz|max-include-depth|restype-\w+|\w+-encoding)$/
/** They are about the other compilers' logging, searching or limits, or ask for what we always do. */
const HARMLESS =
  /^(-[ylowqjhx]|--(no-keys|no-ovr|no-require-entry-point|keys|userdirectory|language|verbose|quiet|silent|max-include-depth|\w+-encoding))$/

export function readCompilerFlags(words: readonly Word[], isNwnsc: boolean, findings: DiagnosticList): CompilerFlags {
  const flags: CompilerFlags = { optimize: DEFAULT_LEVEL, debug: false, includeDirs: [], archives: [] }
  for (const { name, value } of splitFlags(words, isNwnsc, findings)) {
    const items = (separator: string): Word[] =>
      value.text
        .split(separator)
        .flatMap((text) => (text.trim() === '' ? [] : { text: text.trim(), where: value.where }))

    if (name === '-g') flags.debug = true
    else if (name === '-e') flags.extensions = true
    else if (name === '-O' && /^[0-3]$/.test(value.text)) flags.optimize = Number(value.text) as Level
    else if (name === '-i') flags.includeDirs.push(...items(';'))
    // In nwn_script_comp the last one named wins.
    else if (name === '--dirs') flags.includeDirs.unshift(...items(',').reverse())
    else if (name === '--erfs') flags.archives.unshift(...items(',').reverse())
    else if (name === '-n' || name === '--root') flags.gameRoot = value
    else if (name === '-b' || (name === '-d' && !isNwnsc)) flags.outputDir = value
    else if (!HARMLESS.test(name)) {
      const shown = name === '-O' ? `-O${value.text}` : name
      findings.warn(
        'nasher/ignored-flag',
        `The compiler flag "${shown}" has no meaning here, and is ignored`,
        value.where(),
      )
    }
  }
  return flags
}

function splitFlags(words: readonly Word[], isNwnsc: boolean, findings: DiagnosticList): Flag[] {
  const shortWithValue = SHORT_WITH_VALUE + (isNwnsc ? '' : OFFICIAL_SHORT_WITH_VALUE)
  const queue = [...words]
  const flags: Flag[] = []

  const addWithValue = (name: string, attached: string, word: Word): void => {
    if (/^\s+\S/.test(attached)) {
      const message = `"${name}" and its value are split here, but nasher passes them on as one argument`
      findings.warn('nasher/joined-flag', message, word.where(), 'Give each its own "flags" line.')
    }
    const text = attached
      .trim()
      .replace(/^[=:]/, '')
      .replace(/^(["'])(.*)\1$/, '$2')
    const value = text === '' ? queue.shift() : { text, where: word.where }
    if (value) flags.push({ name, value })
    else findings.warn('nasher/ignored-flag', `The compiler flag "${name}" has no value, and is ignored`, word.where())
  }

  for (let word = queue.shift(); word; word = queue.shift()) {
    const { text } = word
    const long = /^--[\w-]+/.exec(text)?.[0]
    if (long !== undefined && LONG_WITH_VALUE.test(long)) {
      addWithValue(long, text.slice(long.length), word)
    } else if (long !== undefined || !/^-\w/.test(text)) {
      flags.push({ name: long ?? text, value: word })
    } else {
      // Letters can be run together, as in -lowqey. The first that takes a value takes the rest.
      for (let at = 1; at < text.length; at++) {
        if (shortWithValue.includes(text[at])) {
          addWithValue(`-${text[at]}`, text.slice(at + 1), word)
          break
        }
        if (/\w/.test(text[at])) flags.push({ name: `-${text[at]}`, value: word })
      }
    }
  }
  return flags
}
