import { join } from 'node:path'
import { extensionOf, type LinkContext, stemOf } from '@modbuild/contract'
import { profileOf } from '@modbuild/games'
import { checkCampaign } from './campaign.ts'
import { INDEX_FILE } from './data-index/remedies.ts'
import { judgeOf } from './judge.ts'
import { RESOURCE_KINDS } from './kinds.ts'
import { outputName } from './module-links.ts'
import { checkPositionalSounds, isStereo } from './sounds/misuse.ts'
import { checkTable } from './tables/check.ts'

/** The checks that the linker cannot make name by name: those of tables, of sounds, and of the module as a whole. */
export async function check(context: LinkContext): Promise<void> {
  const judge = judgeOf(context)
  const { nwnRules, campaigns } = profileOf(context.settings).features
  const hearsStereo = judge.isLinked && context.sources.some(isStereo)
  for (const source of context.sources) {
    for (const resource of source.resources) {
      if (!/\.(2da|uts|git)$/.test(resource) || context.sourceOf(resource) !== source) continue
      if (!resource.endsWith('.2da')) {
        if (hearsStereo) checkPositionalSounds(context, resource)
      } else await checkTable(context, source, resource)
    }
  }
  for (const resource of nwnRules ? context.wanted : []) {
    const extension = extensionOf(resource).slice(1)
    const kind = extension === 'ncs' ? 'script' : extension
    // Models have rules of their own, and need no module to be judged by.
    if (!Object.hasOwn(RESOURCE_KINDS, kind) || kind === 'mdl') continue
    await judge.prepare(kind)
    context.settle(resource, judge.judge(kind, stemOf(resource)))
  }
  if (judge.links.isModule) checkShadows(context)
  judge.logic.tags.reportUnsure()
  if (campaigns) checkCampaign(context)
  if (judge.isLinked && context.disk.stat(join(context.project.root, INDEX_FILE))) {
    await (await import('./data-index/check.ts')).checkIndex(context)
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
    const hint = 'Delete or rename one of the two.'
    context.report({ severity: 'warning', code: 'link/shadowed', message, hint, file: source.paths[0] })
  }
}
