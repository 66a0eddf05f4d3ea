import { cpSync, readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { LanguageClient } from '@modbuild/tools/language/client'
import { project } from '@modbuild/tools/rig'
import { ROOT } from '@modbuild/tools/root'
import { afterAll } from 'vitest'

/** A project that is open in an editor for as long as the test file runs. `copied` has folders of this repository. */
export function editor(files, copied = {}) {
  const cleanUps = []
  const mod = project({}, (cleanUp) => cleanUps.push(cleanUp))
  for (const [name, folder] of Object.entries(copied)) cpSync(join(ROOT, folder), mod.path(name), { recursive: true })
  mod.write(files)
  const client = new LanguageClient(mod.root, [], mod.env)
  afterAll(async () => {
    await client.stop()
    for (const cleanUp of cleanUps) cleanUp()
  })

  /** Asks with the caret at `‸`. The snippet is the file's new text, or with `…` before it, a part of the saved text. */
  const ask = async (method, file, snippet, params = {}) => {
    await client.ready
    const part = snippet.replace(/^…/, '').replace('‸', '')
    const text = snippet.startsWith('…') ? mod.read(file).toString() : part
    if (!text.includes(part)) throw new Error(`${file} lacks ${part}`)
    if (client.document(file)?.getText() !== text) client.set(file, text)
    const offset = text.indexOf(part) + snippet.replace(/^…/, '').indexOf('‸')
    return client.ask(method, file, { position: client.document(file).positionAt(offset), ...params })
  }

  /** Spells a location as its file and the text from its start, up to its end or else that of its line. */
  const spell = ({ uri, range: { start, end } }) => {
    const file = relative(mod.root, fileURLToPath(uri)).replaceAll('\\', '/')
    const line = (client.document(file)?.getText() ?? readFileSync(new URL(uri), 'utf8')).split(/\r?\n/)[start.line]
    const text = line.slice(start.character, end.character > start.character ? end.character : undefined)
    return `${file.startsWith('..') ? file.split('/').pop() : file}:${start.line + 1} ${text}`.trim()
  }

  return {
    mod,
    client,
    ask,
    spell,
    hover: async (...at) => (await ask('hover', ...at))?.contents.value.replaceAll('\\', '').replaceAll('  \n', '\n'),
    items: async (...at) => (await ask('completion', ...at))?.items ?? [],
    labels: async (...at) => (await ask('completion', ...at))?.items.map(({ label }) => label),
    definitions: async (...at) => (await ask('definition', ...at))?.map(spell),
    references: async (file, snippet, includeDeclaration = false) =>
      (await ask('references', file, snippet, { context: { includeDeclaration } }))?.map(spell),
  }
}
