import type { LinkContext, LinkedSource, Problem, Severity, Target } from '@modbuild/contract'
import { skipped } from '@modbuild/core'
import { formOf } from '@modbuild/gff'
import { checkCampaign, isJudgedInNwn2 } from './campaign.ts'
import { packedOf, spotsOf } from './gff/sources.ts'
import { Judge } from './judge.ts'
import { groupsOf, type Mention, RESOURCE_KINDS, type Spot, unpackGroup } from './mentions.ts'
import { outputName } from './module-links.ts'
import { positionalStereo } from './sounds/misuse.ts'
import { locateVoice, voicesOf } from './sounds/sound-sets.ts'
import { locateInTable } from './tables/locate.ts'
import { type Cell, ROW_LIMIT, surveyOf } from './tables/survey.ts'

interface Broken {
  readonly mention: Mention
  readonly problem: Problem
}

/** Checks the GFF files and tables of a target and of those that it uses, as the game would load them together. */
export async function check(context: LinkContext): Promise<void> {
  const judge = new Judge(context)
  const isLinked = judge.links.isModule || !isPartOfAnother(context)
  const isNwn2 = context.settings.game === 'nwn2'
  const groups = new Map<string, readonly Broken[]>()
  for (const source of context.sources) {
    if (context.sourceOf(source.name) !== source) continue
    if (source.name.endsWith('.2da') && !isNwn2) await checkTable(context, source, isLinked ? judge : undefined)
    if (isLinked && source.name.endsWith('.ssf')) await checkSoundSet(context, source, judge)
    const packed = isLinked ? packedOf(source) : undefined
    if (packed === undefined) continue
    const broken: Broken[] = positionalStereo(context, source, packed)
    for (const group of groupsOf(packed)) {
      if (isNwn2 && !isJudgedInNwn2(group)) continue
      if (!groups.has(group)) groups.set(group, await brokenIn(group, judge))
      for (const one of groups.get(group) ?? []) broken.push(one)
    }
    if (broken.length === 0) continue
    // A name can be both a script and a condition in one file.
    const distinct = [...new Map(broken.toReversed().map((one) => [one.problem.message, one])).values()]
    // Other forms may have comments that silence a line, so their lines are needed at once.
    if (formOf(source.paths[0]) === 'json') {
      for (const { problem, mention } of distinct) {
        context.report({ ...problem, severity: 'warning', file: source.paths[0], clue: mention.join('|') })
      }
      continue
    }
    const spots = await spotsOf(
      context,
      source,
      distinct.map(({ mention }) => mention),
    )
    for (const [index, { problem }] of distinct.entries()) report(context, source, problem, spots[index])
  }
  for (const resource of isNwn2 ? [] : context.wanted) {
    const [, name, extension = ''] = /^(.*)\.(\w+)$/.exec(resource) ?? []
    const kind = extension === 'ncs' ? 'script' : extension
    // Models have rules of their own, and need no module to be judged by.
    if (!Object.hasOwn(RESOURCE_KINDS, kind) || kind === 'mdl') continue
    await judge.prepare(kind)
    context.settle(resource, isLinked ? judge.verdict(kind, name) : undefined)
  }
  if (judge.links.isModule) checkShadows(context)
  if (isNwn2) checkCampaign(context)
  if (judge.absent.size > 0) context.report(skipped([...judge.absent].sort()))
}

/** A hak may name what only its module has, so its names are judged when the module is. nasher has no `uses`. */
function isPartOfAnother({ project, target, settings }: LinkContext): boolean {
  const isWhole = (other: Target): boolean =>
    other.uses.includes(target.name) || (!!settings.moduleUsesAll && outputName(other).endsWith('.mod'))
  return project.targets.some((other) => other.name !== target.name && isWhole(other))
}

async function brokenIn(group: string, judge: Judge): Promise<Broken[]> {
  const { kind, names } = unpackGroup(group)
  await judge.prepare(kind)
  const broken: Broken[] = []
  for (const name of names) {
    const problem = judge.verdict(kind, name)
    if (problem) broken.push({ mention: [kind, name], problem })
  }
  return broken
}

async function checkTable(context: LinkContext, source: LinkedSource, judge: Judge | undefined): Promise<void> {
  const survey = await surveyOf(context, source.name)
  if (!survey) return
  const found: (Cell & Problem)[] = [...survey.faults]
  for (const kind of new Set(survey.mentions.map(({ kind }) => kind))) await judge?.prepare(kind)
  for (const { row, column, kind, name, isInherited } of survey.mentions) {
    const problem = isInherited ? undefined : judge?.verdict(kind, name)
    if (problem) found.push({ row, column, ...problem })
  }
  if (found.length === 0) return
  const spots = await locateInTable(context, source, found)
  for (const [index, { code, message, hint }] of found.entries()) {
    // What nasher builds must build here.
    const severity = code === ROW_LIMIT && !context.settings.lenient ? 'error' : 'warning'
    report(context, source, { code, message, hint }, spots[index], severity)
  }
}

async function checkSoundSet(context: LinkContext, source: LinkedSource, judge: Judge): Promise<void> {
  await judge.prepare('voice')
  for (const voice of voicesOf(context, source)) {
    const problem = judge.verdict(...voice.mention)
    if (problem) report(context, source, problem, locateVoice(context, source, voice))
  }
}

/** The game prefers a hak's resource to the module's, so an edit to the module's copy does nothing. */
function checkShadows(context: LinkContext): void {
  const inHaks = new Map<string, string>()
  for (const { target, resources } of context.sources.toReversed()) {
    const hak = outputName(target)
    if (hak.endsWith('.hak') && target !== context.target) for (const name of resources) inHaks.set(name, hak)
  }
  const haks = context.libraries.filter(({ kind }) => kind === 'hak')
  if (inHaks.size + haks.length === 0) return
  const hakOf = (name: string): string | undefined =>
    inHaks.get(name) ?? haks.find((hak) => hak.locate(name))?.id.replace(/^hak\/(.*)/, '$1.hak')
  for (const source of context.sources) {
    if (source.target !== context.target || source.paths.length === 0) continue
    // The game never loads a script's source.
    const name = source.resources.find((one) => !one.endsWith('.nss') && hakOf(one) !== undefined)
    if (name === undefined) continue
    const message = `${hakOf(name)} also has ${name}, and the game loads that one.`
    report(context, source, { code: 'link/shadowed', message, hint: 'Delete or rename one of the two.' }, {})
  }
}

function report(
  context: LinkContext,
  source: LinkedSource,
  problem: Problem,
  { field, file = source.paths[0], ...place }: Spot,
  severity: Severity = 'warning',
): void {
  const hint = field === undefined ? problem.hint : `It is named in ${field}. ${problem.hint ?? ''}`.trimEnd()
  context.report({ ...problem, hint, severity, file, ...place })
}
