import { join } from 'node:path'
import { CAMPAIGN_FILE, findPath } from '@modbuild/archives'
import {
  type Diagnostic,
  didYouMean,
  type LinkContext,
  type LinkedSource,
  type Place,
  type Target,
  withUsed,
} from '@modbuild/contract'
import {
  campaignIdOf,
  campaignModules,
  type GffField,
  type GffStruct,
  parseGffName,
  readGff,
  readInAnyEncoding,
} from '@modbuild/gff'
import { MODULE_INFO, outputName } from './module-links.ts'

/** The toolset leaves a journal in each module, beside the campaign's. */
const IN_BOTH = 'module.jrl'

/** Checks that an NWN2 campaign and its modules name each other as the game needs them to. */
export function checkCampaign(context: LinkContext): void {
  const source = context.sourceOf(CAMPAIGN_FILE)
  const campaign = rootOf(context, source)
  if (!source || !campaign) return
  if (source.target === context.target) checkOwn(context, source, campaign)
  else if (context.sourceOf(MODULE_INFO)?.target === context.target) checkModule(context, source, campaign)
}

function checkOwn(context: LinkContext, source: LinkedSource, campaign: GffStruct): void {
  const { project, target } = context
  const warn = warner(context, source)
  if (target.out !== undefined && !target.out.endsWith('/')) {
    const message = `The game loads a campaign only from a folder, and "${target.name}" is packed into a file.`
    warn('GUID', { code: 'campaign/not-a-folder', message, hint: 'End its "out" with a slash.' })
  }
  const { listed, start } = modulesOf(campaign)
  if (!listed.includes(start)) {
    const message = start
      ? `The campaign starts in "${start}", which is not among its ModNames.`
      : 'The campaign has no StartModule.'
    warn('StartModule', { code: 'campaign/start-module', message, hint: didYouMean(start, listed) })
  }
  const others = project.targets.filter((other) => other !== target && moduleName(other) !== undefined)
  const members = others.filter((other) => withUsed(project, [other.name]).includes(target))
  for (const name of listed) {
    if (members.some((other) => moduleName(other) === name)) continue
    const builder = others.find((other) => moduleName(other) === name)
    if (builder) {
      const message = `"${name}" is a module of this campaign, but is built without the campaign's resources.`
      warn('ModNames', { code: 'campaign/not-used', message, hint: `Add "uses: ${target.name}" to "${builder.name}".` })
    } else if (members.length > 0 && !isInstalled(context, name)) {
      const message = `The campaign lists the module "${name}", which no target builds and which is not installed.`
      const hint = didYouMean(
        name,
        members.map((other) => moduleName(other) as string),
      )
      warn('ModNames', { code: 'campaign/missing-module', message, hint })
    }
  }
}

function checkModule(context: LinkContext, source: LinkedSource, campaign: GffStruct): void {
  const info = context.sourceOf(MODULE_INFO) as LinkedSource
  const [module, name] = [rootOf(context, info), moduleName(context.target)]
  const id = campaignIdOf(campaign)
  if (module && campaignIdOf(module) !== id) {
    warner(context, info)('Campaign_ID', {
      code: 'campaign/wrong-id',
      message: `Campaign_ID is not the GUID of "${source.target.name}", so the game will not load that campaign's files.`,
      hint: `Set it to ${Buffer.from(id?.padEnd(32, '0') ?? '0'.repeat(32), 'hex').toString('base64')}, as in ${source.paths[0]}.`,
    })
  }
  if (name !== undefined && !modulesOf(campaign).listed.includes(name)) {
    const message = `The module "${name}" uses this campaign, but is not among its ModNames.`
    warner(context, source)('ModNames', { code: 'campaign/not-listed', message })
  }
  const shared = new Set(
    context.sources.flatMap(({ target, resources }) => (target === source.target ? resources : [])),
  )
  for (const { target, resources, paths } of context.sources) {
    const hidden = resources.find((one) => shared.has(one) && one !== IN_BOTH && !one.endsWith('.nss'))
    if (target !== context.target || hidden === undefined || paths.length === 0) continue
    const message = `The campaign "${source.target.name}" also has ${hidden}, and the game loads that one.`
    const hint = 'Delete or rename one of the two.'
    context.report({ severity: 'warning', code: 'link/shadowed', message, hint, file: paths[0] })
  }
}

function rootOf(context: LinkContext, source: LinkedSource | undefined): GffStruct | undefined {
  const built = source && !source.hasFailed ? context.resource(source.name) : undefined
  return built && readGff(built.bytes).root
}

/** The names are in lower case. */
function modulesOf(campaign: GffStruct): ReturnType<typeof campaignModules> {
  const plain = (bytes: string): string => Buffer.from(bytes, 'latin1').toString().toLowerCase()
  const { listed, start } = campaignModules(campaign)
  return { listed: listed.map(plain), start: plain(start) }
}

/** What the game would call the target's output, if that can be a module. */
function moduleName(target: Target): string | undefined {
  const name = outputName(target)
  return target.out?.endsWith('/') ? name : /^(.*)\.mod$/.exec(name)?.[1]
}

function isInstalled({ settings, disk }: LinkContext, name: string): boolean {
  const { userDir = [], gameData = [] } = settings as { userDir?: string; gameData?: readonly string[] }
  return [userDir, gameData].flat().some((root) => {
    const modules = findPath(root, 'modules', disk) ?? join(root, 'modules')
    return (findPath(modules, name, disk) ?? findPath(modules, `${name}.mod`, disk)) !== undefined
  })
}

/** Reports at the line of a field of the root. */
function warner(context: LinkContext, { paths: [file] }: LinkedSource) {
  return (label: string, problem: Omit<Diagnostic, 'severity'>): void => {
    const places = new Map<GffField, Place>()
    const source = parseGffName(file) && readInAnyEncoding(context.read(file).bytes, file, { places, resolve: () => 0 })
    const field = source?.root.fields.find((each) => each.label === label)
    context.report({ ...problem, severity: 'warning', file, ...(field && places.get(field)) })
  }
}
