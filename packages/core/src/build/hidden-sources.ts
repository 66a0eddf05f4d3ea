import { resolve } from 'node:path'
import { type Diagnostic, fileNameOf, type Project, type Target } from '@modbuild/contract'
import { hasOwnMark, projectPath, type RecordingDisk } from '@modbuild/files'
import type { State } from '../cache/state.ts'
import type { Resource } from '../tasks/record.ts'
import type { Discovery } from './discover.ts'
import { ownerOf } from './outputs.ts'

export interface HiddenParts {
  readonly project: Project
  readonly state: State
  readonly disk: RecordingDisk
  /** What this build gives, by target. */
  readonly packed: ReadonlyMap<string, { readonly resources: readonly Resource[] }>
}

/** Warns of files that would be sources, if they did not lie in an output folder. Real outputs are passed over. */
export function reportHiddenSources(
  { hidden }: Discovery,
  { project, state, disk, packed }: HiddenParts,
): Diagnostic[] {
  return [...new Set(hidden.map(([, owner]) => owner))].flatMap((name: string): Diagnostic | [] => {
    const target = project.targets.find((each) => each.name === name) as Target
    const folder = projectPath(project.root, resolve(project.root, target.out as string))
    const outputs = new Set([
      ...(packed.get(name)?.resources.map((resource) => resource.name) ?? []),
      ...(state.outputs.get(folder)?.contents.map(([resource]) => resource) ?? []),
    ])
    const isOutput = (path: string): boolean => {
      if (outputs.has(fileNameOf(path)) && path.lastIndexOf('/') === folder.length) return true
      const stats = disk.look(resolve(project.root, path))
      return !stats || hasOwnMark(stats, ownerOf(project, target))
    }
    const paths = hidden.flatMap(([path, owner]) => (owner === name && !isOutput(path) ? path : []))
    if (paths.length === 0) return []
    const others = paths.length > 1 ? ` The same goes for ${paths.length - 1} more.` : ''
    return {
      severity: 'warning',
      code: 'source/in-output',
      message: `This file is not built, because it lies in ${folder}, the output folder of "${name}".${others}`,
      hint: 'Give the output a folder of its own. If the file is no source, delete or exclude it.',
      file: paths[0],
    }
  })
}
