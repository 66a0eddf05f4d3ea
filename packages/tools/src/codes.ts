// Each package declares its diagnostic codes in its codes.json, and a plugin gives that file as its `codes`. The
// command's list and the manual's page are both made from them.

import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { CATALOG_FILE } from '@modbuild/config'
import fastGlob from 'fast-glob'
import { ROOT } from './root.ts'

export const CODES_PAGE = 'docs/reference/codes.md'

const INTRO = `<!-- "npm run build" writes this page from packages/*/codes.json. -->
# Codes

Every message ends with its code, and each code has an entry here. A \`*\` stands for any ending. [Checks](../guide/checks.md) says
how to change what a finding counts as, silence one line, or accept all of an old mod's findings at once.
`

/** The sections of the page, each with the families of its codes. */
const SECTIONS: Readonly<Record<string, string>> = {
  References: 'link refs index baseline',
  'The structure of a module': 'structure',
  'Script lints': 'lint',
  Scripts: 'nss ncs ndb',
  'Running scripts': 'test vm',
  GFF: 'gff',
  Tables: '2da baseitems',
  'Talk tables and sound sets': 'tlk',
  Translations: 'po',
  Models: 'mdl mdb gr2 trn texture tileset',
  Sounds: 'sound',
  'NWN2 campaigns': 'campaign',
  'NWN2 screens': 'gui',
  'KotOR installers': 'installer',
  'Saints Row tables': 'xtbl',
  'Saints Row strings': 'strings',
  'Saints Row containers and scripts': 'asm lua',
  'Comparing and merging files': 'diff merge',
  'Text and sheets': 'text json yaml csv',
  'Sources, names and archives': 'source name archive output lock',
  'Renaming and editing': 'rename query edit',
  'Unpacking and installing': 'unpack sync install watch',
  'Releases and downloads': 'release ci nwsync download',
  Config: 'config nasher init game doctor',
  'The command and the machine': 'usage report bundler io inspect cache remote build plugin task',
}

export function declaredCodes(): [codes: string, meaning: string][] {
  const files = fastGlob.sync('packages/*/codes.json', { cwd: ROOT, absolute: true }).sort()
  return files.flatMap((file) => Object.entries<string>(JSON.parse(readFileSync(file, 'utf8'))))
}

export function codesPage(): string {
  const sections = Object.entries(SECTIONS).map(([title, families]) => {
    const entries = families
      .split(' ')
      .flatMap((family) => declaredCodes().filter(([codes]) => codes.split('/')[0] === family))
    const rows = entries.map(([codes, meaning]) => `| ${codes.replace(/[^, ]+/g, '`$&`')} | ${meaning} |\n`)
    return `## ${title}\n\n| code | meaning |\n| --- | --- |\n${rows.join('')}`
  })
  return [INTRO, ...sections].join('\n')
}

export function writeCodes(): void {
  // Links lead to other pages of the manual, which a reader of SARIF does not have.
  const plain = declaredCodes().map(([codes, meaning]) => [codes, meaning.replace(/\[([^\]]*)\]\([^)]*\)/g, '$1')])
  writeFileSync(join(ROOT, CATALOG_FILE), JSON.stringify(Object.fromEntries(plain)))
  writeFileSync(join(ROOT, CODES_PAGE), codesPage())
}
