const EXTGLOB_MARKS = '?*+@!'

/**
 * Rewrites a glob as people and nasher mean it into one that picomatch reads so. Left alone, it
 * would take `{nss}` literally, `[!a]` as "! or a" and `(old)` as a group. A backslash escapes.
 */
export function portableGlob(glob: string): string {
  const path = glob
    .replace(/(?<=[^/])\/{2,}/g, '/')
    .replace(/(?<=^|\/)(\.\/)+(?=.)/g, '')
    .replace(/(?<=^|\/)\*\*(\/\*\*)+(?=\/|$)/g, '**')
    .replace(/(?<=.)\/$/, '')
  return translate(path, false)
}

function translate(glob: string, inGroup: boolean): string {
  let result = ''
  for (let at = 0; at < glob.length; at++) {
    const character = glob[at]
    const isGroup = EXTGLOB_MARKS.includes(character) && glob[at + 1] === '('
    const end = isGroup ? closing(glob, at + 1, '()') : character === '{' ? closing(glob, at, '{}') : -1
    const set = character === '[' ? /^\[[!^]?(?:\[:[a-z]+:\]|[^\]/])+\]/.exec(glob.slice(at))?.[0] : undefined

    if (character === '\\' && at + 1 < glob.length) {
      result += literal(glob[++at])
    } else if (set !== undefined) {
      result += set.replace(/^\[!/, '[^')
      at += set.length - 1
    } else if (end >= 0 && isGroup) {
      result += `${character}(${translate(glob.slice(at + 2, end), true)})`
      at = end
    } else if (end >= 0) {
      const choices = splitChoices(glob.slice(at + 1, end)).map((choice) => translate(choice, inGroup))
      result += choices.length === 1 ? choices[0] : `{${choices.join(',')}}`
      at = end
    } else {
      const isActive = '*?'.includes(character) || (character === '|' && inGroup) || (character === '!' && at > 0)
      result += isActive ? character : literal(character)
    }
  }
  return result
}

function literal(character: string): string {
  return '\\*?[]{}()|!'.includes(character) ? `\\${character}` : character
}

/** Where the bracket that opens at `start` closes, or -1. */
function closing(glob: string, start: number, [open, close]: string): number {
  let depth = 0
  for (let at = start; at < glob.length; at++) {
    if (glob[at] === '\\') at++
    else if (glob[at] === open) depth++
    else if (glob[at] === close && --depth === 0) return at
  }
  return -1
}

function splitChoices(list: string): string[] {
  const choices: string[] = []
  let start = 0
  for (let at = 0; at < list.length; at++) {
    if (list[at] === '\\') at++
    else if (list[at] === '{') at = Math.max(at, closing(list, at, '{}'))
    else if (list[at] === ',') {
      choices.push(list.slice(start, at))
      start = at + 1
    }
  }
  return [...choices, list.slice(start)]
}
