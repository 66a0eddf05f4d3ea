import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Metafile } from 'esbuild'
import { DIST, ROOT } from '../root.ts'

/** The bundled libraries' licences ask that their texts go wherever their code does. */
export function licencesOfBundle({ inputs }: Metafile): string {
  const folders = Object.keys(inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [])
  const sections = [...new Set(folders)].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(ROOT, folder, 'package.json'), 'utf8'))
    const file = readdirSync(join(ROOT, folder)).find((entry) => /^licen[cs]e/i.test(entry))
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(ROOT, folder, file), 'utf8') : ''}`
  })
  return sections.join('\n\n----\n\n')
}

export function writeLicences(bundle: Metafile): void {
  writeFileSync(join(DIST, 'THIRD-PARTY-LICENSES.txt'), licencesOfBundle(bundle))
}
