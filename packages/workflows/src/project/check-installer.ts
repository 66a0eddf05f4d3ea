import { resolve } from 'node:path'
import { type Diagnostic, DiagnosticList, hardenIf, tidyDiagnostics } from '@modbuild/contract'
import { checkVariant, readVariants } from '@modbuild/tslpatcher'
import type { Setup } from '@modbuild/workspace'
import { findInstaller, openInstaller, withFrames } from '../installer-folder.ts'

/** Checks the KotOR installers at these paths, or else the one here. It gives nothing if any path is no installer. */
export function checkInstallers(setup: Setup, words: readonly string[]): Diagnostic[] | undefined {
  const paths = words.length > 0 ? words.map((word) => resolve(setup.root, word)) : [setup.root]
  const places = paths.flatMap((path) => findInstaller(path) ?? [])
  if (places.length < paths.length) return undefined
  const findings = new DiagnosticList()
  const options = { game: setup.game ?? 'kotor' } as const
  for (const { folder, ini } of places) {
    const variants = readVariants(openInstaller(folder, setup.root), options, findings, ini)
    for (const variant of variants) checkVariant(variant, options, findings)
  }
  return withFrames(setup.root, hardenIf(setup.strict, tidyDiagnostics(findings.all)))
}
