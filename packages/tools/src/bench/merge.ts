import { copyFileSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { type Gff, type GffField, type GffStruct, placedType, readGff, textOptions, writeGff } from '@modbuild/gff'
import fastGlob from 'fast-glob'
import { editRandomly } from '../merges/random-edits.ts'
import { MODBUILD } from '../root.ts'
import { seeded } from '../seeded.ts'
import { type Job, sideBySide } from './measure.ts'
import { costRow, type Row, type Scenario, type Setting } from './scenario.ts'

const NAMES = ['base', 'ours', 'theirs']

/** Each copy of an object stands a little further north. */
function multiplied(area: Gff, times: number): Gff {
  const copyOf = ({ id, fields }: GffStruct, turn: number): GffStruct => ({
    id,
    fields: fields.map((field) =>
      field.type === 'float' && /^Y(Position)?$/.test(field.label)
        ? { ...field, value: Math.fround(Number(field.value) + turn / 8) }
        : field,
    ),
  })
  const fields = area.root.fields.map((field: GffField): GffField => {
    if (field.type !== 'list' || !placedType(field.label)) return field
    return {
      ...field,
      value: Array.from({ length: times }, (_, turn) => field.value.map((each) => copyOf(each, turn))).flat(),
    }
  })
  return { ...area, root: { ...area.root, fields } }
}

/** Writes three versions of an area, in which each side has made ten edits, and gives the job that merges them. */
function mergeJob(cwd: string, area: Gff): Job {
  const { ours, theirs } = editRandomly(area, seeded(1), 20)
  mkdirSync(cwd, { recursive: true })
  for (const [side, gff] of [area, ours, theirs].entries())
    writeFileSync(join(cwd, `${NAMES[side]}.git.json`), writeGff(gff, 'json'))
  return {
    command: [process.execPath, MODBUILD, 'merge', 'base.git.json', 'result.git.json', 'theirs.git.json'],
    cwd,
    prepare: (): void => copyFileSync(join(cwd, 'ours.git.json'), join(cwd, 'result.git.json')),
  }
}

export const merge: Scenario = {
  name: 'merge',
  *run({ mods, scratch, runs }: Setting): Iterable<Row> {
    for (const mod of mods) {
      const [path] = fastGlob
        .sync('**/*.git.json', { cwd: mod, absolute: true })
        .sort((a, b) => statSync(b).size - statSync(a).size)
      if (!path) continue
      const area = readGff(readFileSync(path), 'json', textOptions({ lenient: true }))
      const [once, tenfold] = [1, 10].map((times) => mergeJob(join(scratch, `merge-${times}`), multiplied(area, times)))
      const [command, ...followedBy] = NAMES.map((name) => [
        process.execPath,
        MODBUILD,
        'convert',
        `${name}.git.json`,
        `${name}.git`,
      ])
      const work = `${basename(mod)}: merge the largest area`
      yield costRow(work, 'converting it three times', sideBySide(once, { command, followedBy, cwd: once.cwd }, runs))
      yield costRow(`${work} with ten times the objects`, 'the area as it is', sideBySide(tenfold, once, runs))
    }
  },
}
