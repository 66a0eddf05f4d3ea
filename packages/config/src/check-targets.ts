import { readdirSync } from 'node:fs'
import { resolve } from 'node:path'
import { type DiagnosticList, didYouMean, type Project, type Target } from '@modbuild/contract'
import { profileOf } from '@modbuild/games'
import type { LazyPlace } from './config-error.ts'
import { listOf } from './native-project.ts'
import type { KeyPath, Locator } from './raw-config.ts'
import type { Config, OneOrMore } from './types.ts'

/** The faults that lie between targets, which a schema cannot express. */
export function checkTargets(project: Project, config: Config, locate: Locator, findings: DiagnosticList): void {
  checkUses(project.targets, locate, findings)
  checkOuts(project, Boolean(config.nasher), locate, findings)
  checkLists(config, locate, findings)
  checkInPlace(project, locate, findings)
}

/** The backups go beside the config. NWN2 prefers a file in a subfolder, so it would load an old script from there. */
function checkInPlace({ root, settings, targets }: Project, locate: Locator, findings: DiagnosticList): void {
  const target = targets.find(({ inPlace }) => inPlace)
  if (!target || !profileOf(settings).features.nestedFolders) return
  if (!readdirSync(root).some((name) => /^(module\.ifo|campaign\.cam)$/i.test(name))) return
  findings.error(
    'config/in-module',
    'The config is inside the folder that it builds in place, so the game would load the backups of old scripts',
    locate(['targets', target.name, 'inPlace'], 'value')(),
    'Move the config to a folder above this one.',
  )
}

function targetHint(name: string, names: readonly string[]): string {
  return didYouMean(name, names) ?? `The targets are: ${names.join(', ')}.`
}

function checkLists({ targets, defaultTargets, groups = {} }: Config, locate: Locator, findings: DiagnosticList): void {
  const check = (list: OneOrMore | undefined, path: KeyPath): void => {
    for (const [index, name] of listOf(list).entries()) {
      if (Object.hasOwn(targets, name)) continue
      const where = locate([...path, String(index)], 'value')
      findings.error(
        'config/unknown-target',
        `There is no target "${name}"`,
        where(),
        targetHint(name, Object.keys(targets)),
      )
    }
  }
  check(defaultTargets, ['defaultTargets'])
  for (const [name, members] of Object.entries(groups)) check(members, ['groups', name])
}

function checkUses(targets: readonly Target[], locate: Locator, findings: DiagnosticList): void {
  const byName = new Map(targets.map((target) => [target.name, target]))
  const done = new Set<string>()
  const visit = (target: Target, above: readonly string[]): void => {
    if (done.has(target.name)) return
    done.add(target.name)
    const trail = [...above, target.name]
    for (const [index, name] of target.uses.entries()) {
      const where = locate(['targets', target.name, 'uses', String(index)], 'value')
      const used = byName.get(name)
      if (!used) {
        const hint = targetHint(name, [...byName.keys()])
        findings.error('config/unknown-target', `"${target.name}" uses "${name}", which is no target`, where(), hint)
      } else if (trail.includes(name)) {
        const cycle = [...trail.slice(trail.indexOf(name)), name].join(' -> ')
        findings.error('config/cyclic-uses', `Targets use each other in a circle: ${cycle}`, where())
      } else {
        visit(used, trail)
      }
    }
  }
  for (const target of targets) visit(target, [])
}

/** In nasher, targets can be variants of one file. Only one of them is built at a time, so none may be used. */
function checkOuts(
  { root, targets }: Project,
  allowsVariants: boolean,
  locate: Locator,
  findings: DiagnosticList,
): void {
  // A key ends in a separator, so a prefix is a parent. Case is ignored so that a config works on Windows too.
  const keyOf = (path: string): string => resolve(root, path, '_').slice(0, -1).toLowerCase()
  const written = new Map<string, string>()
  for (const { name, out } of targets) {
    if (out === undefined) continue
    const where: LazyPlace = locate(['targets', name, 'out'], 'value')
    const key = keyOf(out)
    if (keyOf('.').startsWith(key)) {
      findings.error(
        'config/bad-out',
        `"${name}" would write over the project's own folder`,
        where(),
        'Give it a folder of its own.',
      )
      continue
    }
    for (const [other, owner] of written) {
      if (other === key) {
        if (allowsVariants && !targets.some(({ uses }) => uses.includes(name) || uses.includes(owner))) continue
        findings.error('config/same-out', `"${owner}" and "${name}" both write "${out}"`, where())
      } else if (other.startsWith(key) || key.startsWith(other)) {
        const [inner, outer] = key.startsWith(other) ? [name, owner] : [owner, name]
        findings.error('config/same-out', `The output of "${inner}" is inside that of "${outer}"`, where())
      }
    }
    written.set(key, name)
  }
}
