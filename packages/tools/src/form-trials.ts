// Takes every conversation in some folders to `.talk` and back, or every blueprint to YAML and back, and counts its lines
// against those of its JSON. Run it as `npx tsx packages/tools/src/form-trials.ts talk|yaml [--game ID] FOLDER...`.
// With `--tables FOLDER`, blueprints name the rows of those tables by their labels. With `--variants`, each blueprint is
// also written as a variant of the one before it.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { parseArgs } from 'node:util'
import { memoize, type ResourceLookup } from '@modbuild/contract'
import {
  blueprintIn,
  convertForm,
  hasYamlForm,
  openBlueprint,
  parseGffName,
  readGff,
  sameValues,
  textOptions,
} from '@modbuild/gff'
import { rowLabels } from '@modbuild/twoda'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { game: { type: 'string' }, tables: { type: 'string' }, variants: { type: 'boolean' } },
})
const [form, ...folders] = positionals
if (form !== 'talk' && form !== 'yaml') throw new Error('The first word must be "talk" or "yaml".')
const plain = textOptions({ game: values.game, lenient: true })
const linesOf = (text: Buffer): number => text.toString().trimEnd().split('\n').length
const percent = (share: number): string => `${(share * 100).toFixed(1)}%`
/** A screenplay must have at most this share of its JSON's lines. */
const MOST = form === 'talk' ? 0.1 : 1

/** Holds the last blueprint of each type. */
const parents = new Map<string, Buffer>()
const lookup: ResourceLookup = {
  resource: async (path: string) => ({ path, bytes: parents.get(path) as Buffer }),
  rowLabels: memoize(async (table: string) => {
    const path = values.tables && join(values.tables, table)
    return path && existsSync(path) ? rowLabels(readFileSync(path), table, {}) : undefined
  }),
}

/** Gives the text and what it builds to. */
async function roundTrip(binary: Buffer, resource: string, extension: string): Promise<[Buffer, Buffer]> {
  const parent = `the parent.${extension}`
  const bytes = values.variants && parents.has(parent) ? Buffer.from('extends: the parent\n') : undefined
  const options = form === 'talk' ? plain : await openBlueprint({ resource, bytes, willWrite: true }, plain, lookup)
  parents.set(parent, binary)
  const text = bytes
    ? blueprintIn(options).update(bytes, readGff(binary), { options })
    : convertForm(binary, 'binary', form as 'talk', options)
  return [text, convertForm(text, form as 'talk', 'binary', options)]
}

for (const folder of folders) {
  const total = { files: 0, equal: 0, numbered: 0, lines: 0, json: 0, worst: 0 }
  for (const path of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    const name = parseGffName(basename(path))
    if (!name || (form === 'talk' ? name.extension !== 'dlg' : !hasYamlForm(name.extension))) continue
    total.files++
    try {
      const source = readFileSync(join(folder, path))
      const binary = name.form === 'binary' ? source : convertForm(source, name.form, 'binary', plain)
      const [text, back] = await roundTrip(binary, name.resource, name.extension)
      const [lines, jsonLines] = [linesOf(text), linesOf(convertForm(binary, 'binary', 'json', plain))]
      if (sameValues(binary, back, plain)) total.equal++
      else console.log(`${path}: it comes back changed`)
      if (lines > jsonLines * MOST) console.log(`${path}: ${lines} lines for ${jsonLines} of JSON`)
      total.numbered += Number(/^numbers /m.test(text.toString()))
      total.lines += lines
      total.json += jsonLines
      total.worst = Math.max(total.worst, lines / jsonLines)
    } catch (error) {
      console.log(`${path}: ${(error as Error).message}`)
    }
  }
  console.log(
    `${folder}: ${total.equal} of ${total.files} are equal${form === 'talk' ? `, and ${total.numbered} state their numbers` : ''}.`,
    `${total.lines} lines for ${total.json} of JSON: ${percent(total.lines / (total.json || 1))}, at most ${percent(total.worst)}.`,
  )
  if (total.equal < total.files || total.worst > MOST) process.exitCode = 1
}
