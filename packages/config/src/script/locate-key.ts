import type { LazyPlace } from '../config-error.ts'
import { type ConfigText, readConfigText } from '../config-text.ts'
import { displayPath } from '../paths.ts'
import type { KeyPath, Locator } from '../raw-config.ts'

/** A key of an object literal, or an item of an array literal. */
interface Mention {
  /** This is the path of keys, as far up as the literals around it go. */
  readonly path: KeyPath
  readonly key: LazyPlace
  /** The key again, unless the value is a plain literal. */
  readonly value: LazyPlace
}

interface Scope {
  readonly opener: string
  readonly path: KeyPath
  /** The key or position that is being read. */
  step?: string
}

const TOKEN =
  /\/\/.*|\/\*[\s\S]*?\*\/|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`(?:[^`\\]|\\[\s\S])*`|[\p{L}\d_$]+(?:\.\d+)*|\S/gu

/**
 * A value that code has made has no place, so this looks through the source for the literal whose keys best match
 * its path. That finds a target kept in a constant or another file too. The first of `files` is the config itself.
 */
export function scriptLocator(files: readonly string[], root: string): Locator {
  let mentions: Mention[] | undefined
  return (path: KeyPath, part: 'key' | 'value'): LazyPlace =>
    (): ReturnType<LazyPlace> => {
      mentions ??= files
        .filter((file) => /\.([cm]?[jt]s|json)$/.test(file))
        .flatMap((file) => mentionsIn(readConfigText(file, root)))
      for (let length = path.length; length > 0; length--) {
        const best = bestMention(mentions, path.slice(0, length))
        if (best) return best[part]()
      }
      return { file: displayPath(files[0], root) }
    }
}

/** One whose whole path ends the wanted path, so that the same key of another target is never taken. */
function bestMention(mentions: readonly Mention[], wanted: KeyPath): Mention | undefined {
  let best: Mention | undefined
  for (const mention of mentions) {
    const { path } = mention
    const fits = path.length <= wanted.length && path.every((step, index) => step === wanted.at(index - path.length))
    const isBarePosition = path.length === 1 && /^\d+$/.test(path[0])
    if (fits && !isBarePosition && path.length > (best?.path.length ?? 0)) best = mention
  }
  return best
}

function mentionsIn(source: ConfigText): Mention[] {
  const tokens = [...source.text.matchAll(TOKEN)].filter(([text]) => !/^\/[/*]/.test(text))
  const spotOf = (token: RegExpExecArray): LazyPlace => source.where(token.index, token[0].length)
  const mentions: Mention[] = []
  const scopes: Scope[] = [{ opener: '', path: [] }]

  for (const [index, token] of tokens.entries()) {
    const [text] = token
    const scope = scopes[scopes.length - 1]
    const startsMember = [scope.opener, ','].includes(tokens[index - 1]?.[0]) && !'.]}'.includes(text)
    const next = tokens[index + 1]?.[0]

    if (startsMember && scope.opener === '[') {
      scope.step = String(Number(scope.step ?? -1) + 1)
      mentions.push({ path: [...scope.path, scope.step], key: spotOf(token), value: spotOf(token) })
    } else if (startsMember && scope.opener === '{' && [':', ',', '}', '('].includes(next)) {
      scope.step = text.replace(/^(['"])(.*)\1$/, '$2')
      const value = next === ':' && /^(["'`\d]|true$|false$)/.test(tokens[index + 2]?.[0]) ? tokens[index + 2] : token
      mentions.push({ path: [...scope.path, scope.step], key: spotOf(token), value: spotOf(value) })
    } else if (text === ',' && scope.opener === '{') {
      scope.step = undefined
    }

    if ('{[('.includes(text)) {
      scopes.push({ opener: text, path: scope.step === undefined ? scope.path : [...scope.path, scope.step] })
    } else if ('}])'.includes(text) && scopes.length > 1) {
      scopes.pop()
    }
  }
  return mentions
}
