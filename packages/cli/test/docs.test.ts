import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { project } from '@modbuild/tools/rig'
import { ROOT } from '@modbuild/tools/root'
import fastGlob from 'fast-glob'
import { expect, test } from 'vitest'

const PAGES = ['README.md', 'CONTRIBUTING.md', ...fastGlob.sync('docs/**/*.md', { cwd: ROOT })]
const read = (page) => readFileSync(join(ROOT, page), 'utf8')

test('the plugin in the manual works as it says', () => {
  const mod = project({
    'modbuild.config.ts': /```ts\n(.*?)```/s.exec(read('docs/extending/plugins.md'))[1],
    'src/notice.txt.words': 'Welcome\n@rules.txt\n!on_entr',
    'src/rules.txt': 'Be kind',
    'src/on_enter.nss': 'void main() {}',
  })
  expect(mod.json().diagnostics).toMatchObject([
    { file: 'src/notice.txt.words', line: 3, hint: 'Did you mean "on_enter"?' },
  ])
  mod.write({ 'src/rules.txt': 'Be brave' })
  mod.json()
  expect(mod.archive('dist/demo.mod').get('notice.txt').toString()).toBe('Welcome\nBe brave\n!on_entr')
  expect(mod.run('why', 'notice').stdout).toContain('src/rules.txt changed')
})

test('every link in the manual leads somewhere, and its index names every page', () => {
  const anchors = (page) =>
    Array.from(read(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
  const broken = PAGES.flatMap((page) =>
    Array.from(read(page).matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g)).flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page
      return existsSync(join(ROOT, target)) && (!anchor || anchors(target).includes(anchor)) ? [] : `${page}: ${link}`
    }),
  )
  expect(broken).toEqual([])
  const pages = PAGES.flatMap((page) => /^docs\/(?!README)(.*)/.exec(page)?.[1] ?? [])
  expect(pages.filter((page) => !read('docs/README.md').includes(`(${page})`))).toEqual([])
})
