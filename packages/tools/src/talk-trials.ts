// Takes every conversation in some folders to `.talk` and back, and counts its lines against those of its JSON.
// Run it as `npx tsx packages/tools/src/talk-trials.ts [--game ID] FOLDER...`.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { convertForm, parseGffName, sameValues, textOptions } from '@modbuild/gff'

const { values, positionals } = parseArgs({ allowPositionals: true, options: { game: { type: 'string' } } })
const options = textOptions({ game: values.game, lenient: true })
const linesOf = (text: Buffer): number => text.toString().trimEnd().split('\n').length

for (const folder of positionals) {
  const total = { files: 0, equal: 0, numbered: 0, talk: 0, json: 0, worst: 0 }
  for (const path of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    const name = parseGffName(path)
    if (name?.extension !== 'dlg') continue
    total.files++
    try {
      const source = readFileSync(join(folder, path))
      const binary = name.form === 'binary' ? source : convertForm(source, name.form, 'binary', options)
      const talk = convertForm(binary, 'binary', 'talk', options)
      const [lines, jsonLines] = [linesOf(talk), linesOf(convertForm(binary, 'binary', 'json', options))]
      if (sameValues(binary, convertForm(talk, 'talk', 'binary', options), options)) total.equal++
      else console.log(`${path}: it comes back changed`)
      if (lines * 10 > jsonLines) console.log(`${path}: ${lines} lines for ${jsonLines} of JSON`)
      total.numbered += Number(/^numbers /m.test(talk.toString()))
      total.talk += lines
      total.json += jsonLines
      total.worst = Math.max(total.worst, lines / jsonLines)
    } catch (error) {
      console.log(`${path}: ${(error as Error).message}`)
    }
  }
  const percent = (share: number): string => `${(share * 100).toFixed(1)}%`
  console.log(
    `${folder}: ${total.equal} of ${total.files} are equal, and ${total.numbered} state their numbers.`,
    `${total.talk} lines for ${total.json} of JSON: ${percent(total.talk / (total.json || 1))}, at most ${percent(total.worst)}.`,
  )
  if (total.equal < total.files || total.worst > 0.1) process.exitCode = 1
}
