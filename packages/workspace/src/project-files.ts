import { resolve } from 'node:path'
import { type Diagnostic, type Target, unlessFaulty } from '@modbuild/contract'
import { discover, type TargetFiles, Triage } from '@modbuild/core'
import { RecordingDisk, readLocation } from '@modbuild/files'
import type { OpenProject } from './open-project.ts'
import type { Setup } from './options.ts'

/** The project paths of the sources and includes of these targets. It runs no task. */
export function filesOf(
  { project, cacheDir }: Pick<OpenProject, 'project' | 'cacheDir'>,
  targets: readonly Target[] = project.targets,
): TargetFiles[] {
  const disk = new RecordingDisk()
  return targets.map((target) => discover(project, target, cacheDir, disk).files)
}

/** Decides what findings from outside a build count as, by the config's rules, the baseline and `strict`. */
export function applyRules({ project }: OpenProject, { strict }: Setup, findings: readonly Diagnostic[]): Diagnostic[] {
  const read = (file: string): Buffer =>
    unlessFaulty(() => readLocation({ path: resolve(project.root, file) }, file)) ?? Buffer.alloc(0)
  return new Triage(project, new RecordingDisk(), { strict }).apply([], findings, read)
}

/** The target that scripts most likely run in: the module, if there is one, and else one that can see the others. */
export function mainTarget(targets: readonly Target[]): Target {
  const isUsed = ({ name }: Target): boolean => targets.some(({ uses }) => uses.includes(name))
  return targets.find(({ out }) => /\.mod$/i.test(out ?? '')) ?? targets.find((one) => !isUsed(one)) ?? targets[0]
}
