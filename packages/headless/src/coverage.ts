import { compareText } from '@modbuild/contract'
import type { Script } from '@modbuild/nwscript/vm'
import type { Scripts } from './scripts.ts'

export type Coverage = Record<string, Record<number, number>>

function add(coverage: Coverage, path: string, line: number, count: number): void {
  coverage[path] ??= {}
  coverage[path][line] = (coverage[path][line] ?? 0) + count
}

/** Coverage leaves out the tests, and the game's includes, whose paths start with the name of a library. */
function isCounted(path: string): boolean {
  return !/^[^/]{2,}:|\.test\.nss$/i.test(path)
}

export function lineCoverage(hits: ReadonlyMap<Script, Uint32Array>, scripts: Scripts): Coverage {
  const coverage: Coverage = {}
  const linked = new Set<string>()
  for (const [script, counts] of hits) {
    const indexes = new Map(script.instructions.map(({ offset }, index) => [offset, index]))
    const most = new Map<string, number>()
    for (const { file, line, start, end } of script.debug?.lines ?? []) {
      if (start === end || !isCounted(scripts.pathOf(file))) continue
      // A `for` has two entries, and ran as often as the busier of them.
      const [key, count] = [`${file}:${line}`, counts[indexes.get(start) ?? -1] ?? 0]
      add(coverage, scripts.pathOf(file), line, Math.max(0, count - (most.get(key) ?? 0)))
      most.set(key, Math.max(count, most.get(key) ?? 0))
      linked.add(`${file} ${script.functionAt(start)}`)
    }
  }
  // A function that nothing calls is in no optimised script, and is just what coverage should show.
  const origins = new Map([...hits.keys()].map((script) => [script.name, scripts.origins.get(script)]))
  for (const origin of origins.values()) {
    const whole = origin && scripts.tryCompile(origin.name, origin.root, origin.entry, 0)
    for (const { file, line, start, end } of whole?.debug?.lines ?? []) {
      const path = scripts.pathOf(file)
      if (start < end && isCounted(path) && !linked.has(`${file} ${whole?.functionAt(start)}`))
        add(coverage, path, line, 0)
    }
  }
  return coverage
}

export function formatLcov(parts: readonly Coverage[]): { text: string; lines: number; hit: number } {
  const all: Coverage = {}
  for (const [path, lines] of parts.flatMap((part) => Object.entries(part))) {
    for (const [line, count] of Object.entries(lines)) add(all, path, Number(line), count)
  }
  const total = { text: '', lines: 0, hit: 0 }
  for (const path of Object.keys(all).sort(compareText)) {
    const lines = Object.entries(all[path])
    const hit = lines.filter(([, count]) => count > 0).length
    const rows = lines.map(([line, count]) => `DA:${line},${count}`)
    const record = ['TN:', `SF:${path.replace(/[\r\n]/g, ' ')}`, ...rows, `LF:${lines.length}`, `LH:${hit}`]
    total.text += `${record.join('\n')}\nend_of_record\n`
    total.lines += lines.length
    total.hit += hit
  }
  return total
}
