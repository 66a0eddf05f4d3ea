// Writes the manual's list of the test world's actions from the tables that the world itself uses.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { compareText } from '@modbuild/contract'
import { ALSO_RECORDED, FOR_ALL_GAMES, FOR_NWN, RECORDED } from '@modbuild/headless'
import { ROOT } from './root.ts'

export const ACTIONS_PAGE = 'docs/reference/actions.md'

const INTRO = `<!-- "npm run build" writes this page from packages/headless/src/actions. -->
# Actions of the test world

[Tests](../guide/testing.md) can call these actions. They follow the comments in the \`nwscript.nss\` of Neverwinter Nights:
Enhanced Edition. None of them was compared with a running game. Any other action stops the test, unless the test
[gives its result](../guide/test-world.md#giving-results).
`

function listed(names: readonly string[]): string {
  const text = names
    .toSorted(compareText)
    .map((name) => `\`${name}\``)
    .join(', ')
  return text.replace(/(.{1,120})(?: |$)/g, '$1\n')
}

function sections(subjects: typeof FOR_NWN): string[] {
  return Object.entries(subjects).map(([title, actions]) => `### ${title}\n\n${listed(Object.keys(actions))}`)
}

export function actionsPage(): string {
  return [
    INTRO,
    '## Modelled in every game\n',
    ...sections(FOR_ALL_GAMES),
    '## Modelled in Neverwinter Nights\n',
    ...sections(FOR_NWN),
    '## Recorded\n\nThese actions do nothing, but a test can [check their calls](../guide/test-world.md#checking-calls). Calls of NWNX are recorded too.\n',
    listed(RECORDED),
    'These actions are modelled, and their calls are also recorded.\n',
    listed(ALSO_RECORDED),
  ].join('\n')
}

export function writeActionsPage(): void {
  writeFileSync(join(ROOT, ACTIONS_PAGE), actionsPage())
}
