/**
 * Keeps the items that match some typed letters: first those that are equal to them, then those that start with them, then
 * those that hold them, and last those that have them in order. Within each group the order stays.
 */
export function bestMatches<Item>(
  items: Iterable<Item>,
  typed: string,
  textsOf: (item: Item) => readonly (string | undefined)[],
  most: number,
): Item[] {
  const letters = Array.from(typed.slice(0, 100), (letter) => letter.replace(/[^\w\x80-\uffff]/, '\\$&'))
  const word = letters.join('')
  // Each step can match in one way only, so a long name cannot make this slow.
  const inOrder = letters.map((letter) => `[^${letter}]*${letter}`).join('')
  const tests = [`^${word}$`, `^${word}`, word, `^${inOrder}`].map((pattern) => new RegExp(pattern, 'i'))
  const ranks: Item[][] = tests.map(() => [])
  for (const item of items) {
    const texts = textsOf(item).filter((text) => text && tests[3].test(text)) as string[]
    const rank = ranks[texts.length > 0 ? tests.findIndex((test) => texts.some((text) => test.test(text))) : -1]
    if (rank?.length < most) rank.push(item)
  }
  return ranks.flat().slice(0, most)
}
