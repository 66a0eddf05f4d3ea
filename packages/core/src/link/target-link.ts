import {
  DEFINES,
  type Diagnostic,
  type Fact,
  findingAt,
  hasErrors,
  hashOf,
  isNamed,
  type Library,
  type LinkContext,
  type LinkedSource,
  type Mention,
  type MentionPlace,
  memoize,
  type Place,
  type Problem,
  RESOURCE,
  type Resolver,
  SourceText,
  unlessFaulty,
} from '@modbuild/contract'
import { sameStamp } from '@modbuild/files'
import type { TaskKey, TaskRecord } from '../tasks/record.ts'
import type { TargetScope } from '../tasks/scope.ts'
import { LinkCache, type LinkRun } from './link-cache.ts'
import { type LinkParts, RecordingLinkContext } from './link-context.ts'
import { locateMentions } from './locate.ts'
import { definitionsIn, groupsOf, type ScannedFact, unpackGroup } from './mentions.ts'
import { References } from './references.ts'
import { Stated } from './stated.ts'

/** The records of a target's own tasks, and those of the targets that it uses. */
export interface TargetRecords {
  readonly own: readonly TaskRecord[]
  readonly used: readonly TaskRecord[]
}

type Resolvers = readonly Resolver[]

/**
 * The linker, for one built target. It judges the references that tasks have stated and the names that scanners have
 * found, and runs the plugins' own checks. All but the stated references are replayed if nothing has changed for them.
 */
export class TargetLink {
  /** The hashes of the built resources that the linkers opened, once they have checked. */
  opened: readonly string[] = []
  readonly #parts: LinkParts
  readonly #scope: TargetScope
  readonly #own: readonly TaskRecord[]
  readonly #all: readonly TaskRecord[]
  readonly #stated: Stated

  constructor(parts: LinkParts, scope: TargetScope, { own, used }: TargetRecords) {
    this.#parts = parts
    this.#scope = scope
    this.#own = own
    this.#all = [...own, ...used]
    this.#stated = new Stated(this.#all)
  }

  /** `compared` are the target's findings from a comparison with others. They get their frames here. */
  async check(compared: readonly Diagnostic[] = []): Promise<Diagnostic[]> {
    const run = await this.#runOrReplay()
    this.opened = run.built.map(([, hash]) => hash)
    const references = new References(this.#all, (): readonly Library[] => this.#scope.knownLibraries, run.missing)
    const [verdicts, judged] = [new Map(run.verdicts), new Map(run.judged)]
    const textOf = memoize((file: string): SourceText => SourceText.of(this.read(file)))
    const frameAt = ({ file, line, column }: Place): Diagnostic['frame'] =>
      file === undefined || line === undefined ? undefined : textOf(file).frame(line, column)
    const stated = compared.map((finding: Diagnostic): Diagnostic => ({ ...finding, frame: frameAt(finding) }))
    for (let index = 0; index < this.#all.length; index++) {
      for (const reference of this.#all[index].refers ?? []) {
        const { kind, name, judgedAs, severity = 'warning', file, line, column, length, endLine, endColumn } = reference
        const settled = kind === RESOURCE ? verdicts.get(name) : undefined
        const verdict = judgedAs === undefined ? settled : (judged.get(`${judgedAs}|${name}`) ?? null)
        // A used target has judged its own references, but a plugin may judge them by what only this target has.
        if (severity === 'off' || verdict === null || (!verdict && index >= this.#own.length)) continue
        const problem = references.judge(reference, verdict)
        if (!problem) continue
        stated.push({ ...problem, severity, file, line, column, length, endLine, endColumn, frame: frameAt(reference) })
      }
    }
    // A row or string whose name is gone was built as a stale number, and one finding for that is enough.
    const broken = new Set(stated.filter(({ severity }) => severity === 'error').map(({ file }) => file))
    const notes = references.notes(this.#parts.registry.plugins)
    return [...run.diagnostics.filter(({ file }) => !broken.has(file)), ...stated, ...notes]
  }

  /** Gives no bytes for a file that cannot be read. */
  readonly read = (file: string): Buffer =>
    unlessFaulty(() => this.#parts.files.open(this.#scope.locate(file), file).bytes) ?? Buffer.alloc(0)

  /** A context for questions about the target. Nothing that is asked through it is kept. */
  openContext(cache: LinkCache = new LinkCache(undefined, [])): RecordingLinkContext {
    return new RecordingLinkContext(this.#parts, this.#scope, this.#stated, cache)
  }

  /** What the target's own files use. Given a name, it gives only the uses of that, each with its place. */
  async uses(context: RecordingLinkContext, name?: string): Promise<Fact[]> {
    const resolvers = await this.#resolvers(context)
    // Whoever asks for a source also means what it is built into.
    const words = name === undefined ? undefined : [name, ...(context.sourceOf(name.toLowerCase())?.resources ?? [])]
    const isWanted = (fact: Fact): boolean => words?.some((word) => isNamed(fact, word)) ?? true
    const lists: (readonly Fact[])[] = this.#own.map(({ refers = [] }) => refers.filter(isWanted))
    const factsOf = memoize((group: string) =>
      (group.startsWith(DEFINES) ? [] : unpackGroup(group)).flatMap((mention: Mention) => {
        const resolver = resolvers.find((each) => each.knows(mention[0]))
        const fact = resolver ? resolver.describe(...mention) : { kind: mention[0], name: mention[1] }
        return fact && isWanted(fact) ? { mention, fact } : []
      }),
    )
    lists.push(await this.#scanned(context, factsOf, name !== undefined))
    for (const { linker } of this.#parts.registry.plugins) lists.push((await linker?.uses?.(context, name)) ?? [])
    return lists.flat()
  }

  /** Where the target's own resources define a name, by what the scanners found. */
  definitionsOf(name: string): Promise<Fact[]> {
    const factsOf = memoize((group: string) => definitionsIn(group).filter(({ fact }) => isNamed(fact, name)))
    return this.#scanned(this.openContext(), factsOf, true)
  }

  async #scanned(
    context: RecordingLinkContext,
    factsOf: (group: string) => readonly ScannedFact[],
    needsPlaces: boolean,
  ): Promise<Fact[]> {
    const lists: Fact[][] = []
    for (const [source, resources] of context.emitted) {
      for (const resource of source.target === context.target ? resources : []) {
        const found = groupsOf(resource.mentions).flatMap(factsOf)
        const wanted = needsPlaces ? found.map(({ mention }) => mention) : []
        const places = await this.#locate(context, source, resource.name, wanted, true)
        const file = source.paths[0] ?? resource.name
        lists.push(
          found.flatMap(({ fact }, index) => (places[index] ?? [{}]).map((place) => ({ file, ...place, ...fact }))),
        )
      }
    }
    return lists.flat()
  }

  async #runOrReplay(): Promise<LinkRun> {
    const { registry, cacheDir } = this.#parts
    const cache = new LinkCache(cacheDir, [this.#scope.target.name])
    const digest = cacheDir === undefined ? '' : this.#digest()
    const last = cache.lastRun()
    if (last?.digest === digest && this.#holds(last)) return last
    const context = this.openContext(cache)
    await this.#judgeMentions(context)
    const judged = await this.#judgeStated(context)
    for (const { name, linker } of registry.plugins) {
      context.plugin = name
      await linker?.check(context)
    }
    const run = context.finish(digest, judged)
    cache.save(run)
    return run
  }

  async #resolvers(context: LinkContext): Promise<Resolvers> {
    const resolvers = await Promise.all(this.#parts.registry.plugins.map(({ linker }) => linker?.resolver?.(context)))
    return resolvers.filter((resolver) => resolver !== undefined)
  }

  async #judgeStated(context: LinkContext): Promise<LinkRun['judged']> {
    const judged: [string, Problem][] = []
    let resolvers: Resolvers | undefined
    for (const [kind, names] of this.#stated.names()) {
      if (kind.startsWith(DEFINES)) continue
      resolvers ??= await this.#resolvers(context)
      const resolver = resolvers.find((each) => each.knows(kind))
      await resolver?.prepare?.(kind)
      for (const name of names) {
        const problem = resolver?.judge(kind, name)
        if (problem) judged.push([`${kind}|${name}`, problem])
      }
    }
    return judged
  }

  async #judgeMentions(context: RecordingLinkContext): Promise<void> {
    let resolvers: Resolvers | undefined
    const references = new References(this.#all, (): readonly Library[] => context.libraries)
    const judged = new Map<string, { mention: Mention; problem: Problem }[]>()
    const judge = async (group: string): Promise<void> => {
      const mentions = unpackGroup(group)
      const [[kind]] = mentions
      resolvers ??= await this.#resolvers(context)
      const resolver = resolvers.find((each) => each.knows(kind))
      await resolver?.prepare?.(kind)
      const problems = mentions.map(([, name]) =>
        resolver ? resolver.judge(kind, name) : references.judge({ kind, name }),
      )
      judged.set(
        group,
        problems.flatMap((problem, index) => (problem ? { mention: mentions[index], problem } : [])),
      )
    }
    for (const [source, resources] of context.emitted) {
      for (const { name, mentions } of resources) {
        if (mentions === undefined || context.sourceOf(name) !== source) continue
        // A name can be both a script and a condition in one file. Each message is given once, at its first place.
        const broken = new Map<string, { mention: Mention; problem: Problem }>()
        for (const group of groupsOf(mentions)) {
          if (group.startsWith(DEFINES)) continue
          if (!judged.has(group)) await judge(group)
          for (const one of judged.get(group) ?? [])
            if (!broken.has(one.problem.message)) broken.set(one.problem.message, one)
        }
        if (broken.size > 0) await this.#report(context, source, name, [...broken.values()])
      }
    }
    references.missing.forEach(context.skip)
  }

  async #report(
    context: RecordingLinkContext,
    source: LinkedSource,
    resource: string,
    broken: readonly { mention: Mention; problem: Problem }[],
  ): Promise<void> {
    const [file = resource] = source.paths
    // A comment can silence a line, so its place is needed at once. JSON has none, and can wait until it is shown.
    const canWait = /\.json$/i.test(file) && source.paths.length === 1
    const wanted = canWait ? [] : broken.map(({ mention }) => mention)
    const places = await this.#locate(context, source, resource, wanted, false)
    for (const [index, { mention, problem }] of broken.entries()) {
      const clue = canWait ? JSON.stringify([resource, ...mention]) : undefined
      context.report({ ...findingAt(problem, { file, ...places[index]?.[0] }), clue })
    }
  }

  /** A source is read for its places only when it or what is wanted of it has changed. */
  async #locate(
    context: LinkContext,
    { paths }: LinkedSource,
    resource: string,
    wanted: readonly Mention[],
    isAll: boolean,
  ): Promise<MentionPlace[][]> {
    if (paths.length === 0 || wanted.length === 0) return []
    const request = { resource, wanted, isAll, settings: context.settings }
    const found: MentionPlace[][][] = []
    for (const path of paths) {
      const file = context.read(path)
      const key = JSON.stringify(['places', path, file.hash, request])
      found.push(await context.remember(key, () => locateMentions(this.#parts.registry.scanners, file, request)))
    }
    // Patches follow the source that they patch, and a name that stands in one most likely comes from there.
    return found[0].map((first: MentionPlace[], index: number): MentionPlace[] => {
      const last = found.findLastIndex((places) => places[index].some(({ line }) => line !== undefined))
      return last <= 0 ? first : found[last][index].map((place) => ({ ...place, file: paths[last] }))
    })
  }

  #holds({ files, built, paths }: LinkRun): boolean {
    const { disk, files: hashes, records } = this.#parts
    const isUntouched = ([path, stamp]: LinkRun['paths'][number]): boolean => {
      disk.look(path)
      const now = disk.seen.get(path)
      return !!stamp && !!now && sameStamp(stamp, now)
    }
    return (
      paths.every(isUntouched) &&
      files.every(([path, hash]) => hashes.entry(this.#scope.locate(path)).hash === hash) &&
      built.every(([key, hash]) => records.get(key)?.resources?.some((resource) => resource.hash === hash))
    )
  }

  /** It covers every name that is defined or scanned, and all that {@link LinkedSource} shows but for sizes. */
  #digest(): string {
    const { project, registry, records } = this.#parts
    let text = JSON.stringify([registry.linkFingerprint, project, this.#stated.wanted()])
    for (const scope of [this.#scope, ...this.#scope.used]) {
      const add = (key: TaskKey, paths: string): void => {
        const record = records.get(key)
        text += `\n${paths}\t${record?.digest ?? ''}`
        for (const { name, mentions = '' } of record?.resources ?? []) text += `\t${name}\t${mentions}`
        if (record?.diagnostics && hasErrors(record.diagnostics)) text += '\0'
        if (record?.defines) text += record.defines.length
      }
      text += '\n'
      for (const { key, path, gathered } of scope.sources.values()) add(key, gathered?.join('\0') ?? path)
      for (const key of scope.targetTasks) add(key, key)
    }
    for (const [kind, names] of this.#stated.names()) text += `\n${kind}\0${[...names].join('\0')}`
    return hashOf(text)
  }
}
