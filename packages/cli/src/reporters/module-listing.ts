import type { AreaFacts, ModelFacts, ObjectFacts } from '@modbuild/workflows/inspect'

/** Objects that differ only in their place share a line. */
export function areaLines(areas: readonly AreaFacts[]): string[] {
  return [
    `areas: ${areas.length}`,
    ...areas.flatMap(({ resref, name, tag, tileset, width, height, counts, objects }) => {
      const size = width === undefined ? undefined : `${width}×${height}`
      const heading = [resref, JSON.stringify(name), `tag ${tag}`, size, tileset].filter(Boolean).join('  ')
      const groups = Object.entries(counts).flatMap(([type, count]) => {
        const lines = new Map<string, number>()
        for (const line of objects.filter((object) => object.type === type).map(objectLine))
          lines.set(line, (lines.get(line) ?? 0) + 1)
        return [
          `    ${type}: ${count}`,
          ...Array.from(lines, ([line, times]) => `      ${line}${times > 1 ? `  ×${times}` : ''}`),
        ]
      })
      return [`  ${heading}`, ...groups]
    }),
  ]
}

function objectLine({ blueprint = '(no blueprint)', name, tag, model, items }: ObjectFacts): string {
  return [blueprint, JSON.stringify(name), tag && `tag ${tag}`, model, items && `carries ${items.length}`]
    .filter(Boolean)
    .join('  ')
}

/** The game has tens of thousands, so of those only the ones in use are named. */
export function modelLines(models: readonly ModelFacts[]): string[] {
  const shown = models.filter(({ from, uses }) => from !== 'game' || uses > 0)
  const rest = models.length - shown.length
  return [
    `models: ${models.length}`,
    ...shown.map(({ name, from, uses }) => `  ${name}  ${from ?? 'not found'}${uses > 0 ? `  used ×${uses}` : ''}`),
    ...(rest > 0 ? [`  and ${rest} in the game's data that no area uses; --reporter json lists them`] : []),
  ]
}
