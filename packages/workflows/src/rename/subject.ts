import { didYouMean, extensionOf, type Fact, RESOURCE, stemOf, usageError } from '@modbuild/contract'
import { checkResourceName, profileOf } from '@modbuild/games'
import { patchedResource } from '@modbuild/gff'
import type { NameMeaning } from '@modbuild/nwn-checks'
import { symbolUses, whyNoSymbol } from '@modbuild/nwscript/editor'
import type { ModSources } from '../mod-sources.ts'

export type RenameKind = 'script' | 'blueprint' | 'conversation' | 'area' | 'tag' | 'quest' | 'function' | 'constant'

export interface RenameRequest {
  /** A resource can have its extension, as in `goblin.utc`. */
  readonly from: string
  readonly to: string
  /** It is needed only if several things have the name. */
  readonly kind?: RenameKind
  /** Of several functions or constants with the name, only the one that this file declares or uses is meant. */
  readonly file?: string
}

/** Each kind of resource has these types. A blueprint has just one of its list. */
const TYPES: Readonly<Partial<Record<RenameKind, readonly string[]>>> = {
  script: ['nss', 'ncs', 'ndb'],
  blueprint: ['utc', 'utd', 'ute', 'uti', 'utm', 'utp', 'uts', 'utt', 'utw'],
  conversation: ['dlg'],
  area: ['are', 'git', 'gic', 'trn', 'trx'],
}
const KINDS_OF_RESOURCES = Object.keys(TYPES) as RenameKind[]
const LONGEST_TAG = 32

/** The thing that gets a new name. */
export class Subject {
  readonly kind: RenameKind
  readonly from: string
  readonly to: string
  /** Its files have these extensions. It has none unless it is a resource. */
  readonly types: readonly string[]

  constructor(kind: RenameKind, from: string, to: string, types: readonly string[] = []) {
    this.kind = kind
    this.types = types
    this.from = types.length > 0 ? from.toLowerCase() : from
    this.to = types.length > 0 ? withoutType(to, types).toLowerCase() : to
  }

  get isResource(): boolean {
    return this.types.length > 0
  }

  get isSymbol(): boolean {
    return this.kind === 'function' || this.kind === 'constant'
  }

  /** Whether a field or a cell with this meaning names things of this kind. */
  fits({ kind, extensions = [] }: NameMeaning): boolean {
    return this.isResource ? extensions.some((type) => this.types.includes(type)) : kind === this.kind
  }

  /** The game ignores the letter case of a resource's name, and of no other. */
  isSpelt(text: string): boolean {
    return (this.isResource ? text.toLowerCase() : text) === this.from
  }

  is({ kind, name }: Pick<Fact, 'kind' | 'name'>, as: string = this.from): boolean {
    if (!this.isResource) return kind === this.kind && name === as
    return kind === RESOURCE && this.types.some((type) => name.toLowerCase() === `${as}.${type}`)
  }

  /** Gives the new name in the letter case in which the old one was written, word by word. */
  respell(written: string): string {
    if (!this.isResource) return this.to
    const olds = written.split('_')
    const withLetters = olds.filter((word) => /[a-z]/i.test(word))
    const respellWord = (word: string, index: number): string => {
      const model = withLetters.includes(olds[index]) ? olds[index] : (withLetters.at(-1) ?? '')
      if (model !== model.toLowerCase() && model === model.toUpperCase()) return word.toUpperCase()
      const shared = [...word, ''].findIndex((letter, at) => letter !== model[at]?.toLowerCase())
      if (shared > 0) return model.slice(0, shared) + word.slice(shared)
      const [ending = ''] = /(?<=[a-z\d])[A-Z]\w*$/.exec(model) ?? []
      if (ending && word.endsWith(ending.toLowerCase())) return word.slice(0, -ending.length) + ending
      return /^[A-Z]/.test(model) ? word.replace(/^./, (first) => first.toUpperCase()) : word
    }
    return this.to.split('_').map(respellWord).join('_')
  }
}

function withoutType(name: string, types: readonly string[]): string {
  return types.includes(extensionOf(name).slice(1).toLowerCase()) ? stemOf(name) : name
}

/** Finds the one thing that the request means, and refuses a new name that such a thing cannot have. */
export async function subjectOf(mod: ModSources, request: RenameRequest): Promise<Subject> {
  const { from, kind } = request
  const all = await candidatesFor(mod, request)
  // `GUARD` is the tag that is spelt so, rather than `guard.utc`.
  const exact = all.filter((one) => from.startsWith(one.from))
  const [subject, second] = kind ? all.filter((one) => one.kind === kind) : exact.length > 0 ? exact : all
  if (!subject) throw unknownName(mod, request)
  if (second) {
    const ways = all.map((one) => (one.kind === 'blueprint' ? `${one.from}.${one.types[0]}` : `--kind ${one.kind}`))
    throw usageError('which-name', `Several things are called "${from}".`, `Write one of these: ${ways.join(', ')}.`)
  }
  const cause = whyRefused(mod, subject)
  if (cause !== undefined) throw usageError('bad-name', `The ${subject.kind} cannot be called "${request.to}".`, cause)
  return subject
}

/** The resources of which the project has a whole source. A patch alone changes somebody else's file. */
function ownResources(mod: ModSources): string[] {
  return [...mod.files.values()].flatMap(({ path, resource }) => (patchedResource(path) ? [] : resource))
}

async function candidatesFor(mod: ModSources, { from, to, kind: wanted }: RenameRequest): Promise<Subject[]> {
  const own = new Set(ownResources(mod))
  const found = KINDS_OF_RESOURCES.flatMap((kind) => {
    const all = TYPES[kind] ?? []
    return (kind === 'blueprint' ? all.map((type) => [type]) : [all]).flatMap((types) => {
      const name = withoutType(from, types).toLowerCase()
      const isOwn = types.slice(0, kind === 'script' ? 2 : 1).some((type) => own.has(`${name}.${type}`))
      return isOwn ? new Subject(kind, name, to, types) : []
    })
  })
  if (wanted !== undefined && wanted in TYPES) return found
  const { definitions } = await mod.factsOf(from)
  const symbols = wanted === 'tag' || wanted === 'quest' ? [] : declaredKinds(mod, from)
  const defined = definitions.filter(({ name }) => name === from).map(({ kind }) => kind)
  const others = (['tag', 'quest', 'function', 'constant'] as const).filter((kind) =>
    [...defined, ...symbols].includes(kind),
  )
  return [...found, ...others.map((kind) => new Subject(kind, from, to))]
}

function declaredKinds(mod: ModSources, name: string): string[] {
  const { uses } = symbolUses(mod.scriptsMentioning(name).flatMap(mod.open), name)
  return uses.filter(({ isDeclaration, place }) => isDeclaration && mod.files.has(place.file)).map(({ kind }) => kind)
}

function unknownName(mod: ModSources, { from, kind }: RenameRequest): Error {
  const resources = ownResources(mod).filter((name) =>
    (kind ? (TYPES[kind] ?? []) : Object.values(TYPES).flat()).includes(extensionOf(name).slice(1)),
  )
  const others = mod.definitions().filter((fact) => /^(tag|quest)$/.test(fact.kind) && (!kind || fact.kind === kind))
  const known = [...resources.map(stemOf), ...others.map(({ name }) => name)].filter((name) => name !== from)
  const hint = didYouMean(from, known) ?? 'Only what the sources of the project define can be renamed.'
  return usageError('unknown-name', `The project has ${kind ? `no ${kind}` : 'nothing'} called "${from}".`, hint)
}

function whyRefused(mod: ModSources, subject: Subject): string | undefined {
  const { from, to, types } = subject
  if (to === '') return 'The new name is empty.'
  if (to === from) return `That is its name now.${subject.isResource ? ' The game ignores the letter case.' : ''}`
  if (subject.isSymbol) return whyNoSymbol(mod.scripts()[0], to)
  if (subject.isResource) {
    if (!/^[\w-]+$/.test(to)) return 'Use only the letters a to z, digits, "_" and "-".'
    const problem = checkResourceName(`${to}.${types[0]}`, profileOf(mod.view.project.settings))
    return problem && `${problem.message}.`
  }
  if (!/^[ -~]+$/.test(to) || /["\\]|^ | $/.test(to)) return 'Use the letters a to z, digits and "_".'
  return to.length > LONGEST_TAG ? `It has ${to.length} characters, and the toolset allows ${LONGEST_TAG}.` : undefined
}
