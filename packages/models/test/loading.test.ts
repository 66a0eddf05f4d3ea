import { spawnSync } from 'node:child_process'
import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { project } from '@modbuild/tools/rig'
import { ROOT } from '@modbuild/tools/root'
import { expect, test } from 'vitest'
import { BLADE } from './packets.ts'
import { mdl } from './support.ts'

/** Words from constants, which the bundle makes when it loads their module. */
const SIGNS = {
  mdl: '"multimaterial"',
  nwn2: '"hides some hair"',
  glb: '"CUBICSPLINE"',
  png: '"special node with a fault"',
}

/** The bundle's lines have a limited length, so a string may be continued on the next. */
const LINE_BREAK = '(?:\\\\\n)?'

/** By V8's own count of what ran. The program is a copy, so that no code cache is read or spoilt. */
function loadedBy(rig, ...args) {
  for (const name of ['counts', 'copy']) rmSync(rig.path(name), { recursive: true, force: true })
  const filter = (path) => !/(\.v8cache|[/\\]types)$/.test(path)
  for (const name of ['bin', 'dist', 'package.json'])
    cpSync(join(ROOT, name), rig.path(`copy/${name}`), { recursive: true, filter })
  symlinkSync(join(ROOT, 'node_modules'), rig.path('copy/node_modules'), 'junction')
  const options = { cwd: rig.root, env: { ...rig.env, NODE_V8_COVERAGE: rig.path('counts') } }
  expect(spawnSync(process.execPath, [rig.path('copy/bin/modbuild.cjs'), ...args], options).status).toBe(0)
  const scripts = readdirSync(rig.path('counts'))
    .flatMap((name) => JSON.parse(rig.read(`counts/${name}`)).result)
    .filter(({ url }) => /copy[/\\]dist/.test(url))
    .map(({ url, functions }) => ({
      source: readFileSync(url.startsWith('file:') ? fileURLToPath(url) : url, 'latin1'),
      ranges: functions
        .flatMap(({ ranges }) => ranges)
        .sort((a, b) => a.endOffset - a.startOffset - (b.endOffset - b.startOffset)),
    }))
  const hasRun = (sign) =>
    scripts.some(({ source, ranges }) =>
      [...source.matchAll(new RegExp([...sign].join(LINE_BREAK), 'g'))].some(
        ({ index }) => ranges.find(({ startOffset, endOffset }) => startOffset <= index && index < endOffset).count > 0,
      ),
    )
  return Object.keys(SIGNS).filter((name) => hasRun(SIGNS[name]))
}

test('a build with no models loads none of their code, and one with models none for pictures', () => {
  const rig = project({
    'modbuild.yaml': 'targets:\n  main: { out: main.hak, sources: [src/*] }\n',
    'src/a.nss': 'void main() {}',
  })
  expect(loadedBy(rig, 'build')).toEqual([])
  rig.write({ 'src/lamp.mdl': mdl('lamp'), 'src/blade.mdb': BLADE })
  expect(loadedBy(rig, 'build', '--game', 'nwn2')).toEqual(['mdl', 'nwn2'])
  expect(loadedBy(rig, 'convert', 'src/lamp.mdl', 'lamp.glb')).toEqual(['mdl', 'nwn2', 'glb'])
  expect(loadedBy(rig, 'convert', 'src/lamp.mdl', 'lamp.png')).toEqual(['mdl', 'nwn2', 'png'])
})
