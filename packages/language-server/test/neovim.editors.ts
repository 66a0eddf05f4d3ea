import { spawnSync } from 'node:child_process'
import { chmodSync, readFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { findProgram, missingFor, PATIENCE_MS } from '@modbuild/tools/editors/programs'
import { project } from '@modbuild/tools/rig'
import { MODBUILD, ROOT } from '@modbuild/tools/root'
import { expect, test } from 'vitest'

const TEXT = '"caf\xe9 <c\x81\x9d\xfe>"'

test.skipIf(missingFor('Neovim').length > 0)('Neovim works with the lines of the manual', () => {
  const [, lines] = /```lua\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/guide/editors.md'), 'utf8'))
  const rig = project({
    'init.lua': lines,
    'bin/modbuild': `#!/bin/sh\nexec "${process.execPath}" "${MODBUILD}" "$@"\n`,
    'mod/modbuild.yaml': 'targets:\n  all: { sources: src, out: all.erf }\n',
    'mod/src/inc_words.nss': '// Greets the player.\nvoid Hello() {}\n',
    'mod/src/greet.nss': Buffer.from(
      `#include "inc_words"\r\nvoid main(){\r\nPrintString( ${TEXT} );Helo();}`,
      'latin1',
    ),
    'mod/src/ask.dlg.talk': 'NPC: Ça va?\n  -> nowhere\n',
    'lone/lone.nss': 'void main() { /* 🐉 */ PrintInteger(nMissing); }\n',
  })
  chmodSync(rig.path('bin/modbuild'), 0o755)
  const env = { ...rig.env, PATH: `${rig.path('bin')}${delimiter}${rig.env.PATH}`, PATIENCE_MS, LANG: 'C.UTF-8' }
  const args = ['--headless', '-n', '-i', 'NONE', '-u', 'init.lua', '-S', join(import.meta.dirname, 'neovim.lua')]
  const options = { cwd: rig.root, env, encoding: 'utf8', timeout: 2 * PATIENCE_MS }
  const { stdout, stderr } = spawnSync(findProgram('nvim'), args, options)
  expect(stdout, stderr).not.toBe('')
  expect(JSON.parse(stdout)).toEqual({
    error: ['nss/unknown-function', 'Helo'],
    syntax: 'c',
    hover: expect.stringMatching(/void Hello\(\).*Greets the player/s),
    completion: 'Hello',
    definition: ['inc_words.nss', 'Hello'],
    conversation: [expect.stringMatching(/^gff\//), 'nowhere'],
    lone: [expect.stringMatching(/^nss\//), 'nMissing'],
  })
  expect(rig.read('mod/src/greet.nss').toString('latin1')).toBe(
    `#include "inc_words"\r\nvoid main()\r\n{\r\n    PrintString(${TEXT});\r\n    Hello();\r\n}\r\n`,
  )
})
