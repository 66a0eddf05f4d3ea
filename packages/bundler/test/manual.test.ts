import { docExamples } from '@modbuild/tools/doc-examples'
import { installedProject } from '@modbuild/tools/installed'
import { expect, test } from 'vitest'
import { MOD, site } from './rig.ts'

const EXAMPLES = docExamples('bundlers')

test("the manual's wiki prints the mod's data", () => {
  const web = site('vite', { ...MOD, 'wiki.ts': EXAMPLES['wiki.ts'], 'main.js': "import './wiki.ts'" })
  expect(web.bundle()).toMatchObject({ status: 0 })
  expect(web.printed()).toBe('spark costs 5\nGlühende Kohle costs 20\nCoal\n')
})

test('imports and options have types in an installed project', () => {
  const files = {
    ...MOD,
    'wiki.ts': EXAMPLES['wiki.ts'],
    'config.ts': EXAMPLES['vite.config.js'],
    'mistakes.ts': `
      import type { BuildOptions } from 'esbuild'
      import forEsbuild from 'modbuild/esbuild'
      import forRollup from 'modbuild/rollup'
      import type { TableData } from 'modbuild/twoda'
      import forVite from 'modbuild/vite'
      import type { RollupOptions } from 'rollup'
      import type { UserConfig } from 'vite'
      import charms from './mod/src/charms.2da.patch.yaml'
      import plain from './mod/src/coal.uti.json'
      import coal from './mod/src/coal.uti.json?data'
      import text from './mod/text/demo.tlk.yaml'
      import shop from './shop_de.le_strings.yaml'
      export const configs: [BuildOptions, RollupOptions, UserConfig] = [
        { plugins: [forEsbuild()] }, { plugins: [forRollup({ mode: 'check' })] }, { plugins: [forVite({ root: '.' })] },
      ]
      export const texts: (string | undefined)[] = [plain.Tag.value, coal.Tag, shop.de.CAP]
      // @ts-expect-error
      forVite({ mode: 'quick' })
      // @ts-expect-error
      charms.rows[0].Label.length
      // @ts-expect-error
      ;(charms as TableData<'Label'>).rows[0].Lable
      // @ts-expect-error
      coal.Tag.value
      // @ts-expect-error
      text.entries
      // @ts-expect-error
      shop.de.CAP.toFixed()`,
  }
  const web = installedProject(files, ['vite', 'rollup'])
  const checked = web.tsc('--module', 'preserve', '--skipLibCheck', 'wiki.ts', 'config.ts', 'mistakes.ts')
  expect(checked).toMatchObject({ status: 0, stdout: '' })
})
