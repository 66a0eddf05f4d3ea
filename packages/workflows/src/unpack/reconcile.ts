import { fileNameOf, hashOf, isInputError, toDiagnostic, unlessFaulty } from '@modbuild/contract'
import { readLocation } from '@modbuild/files'
import type { NameReference } from '@modbuild/games'
import {
  categoriesOf,
  convertForm,
  formOf,
  type GffForm,
  optionsToReplace,
  PALETTES,
  parseGffName,
  printKeepingNames,
  readGff,
  restoreModuleInfo,
  sameValues,
  type TextOptions,
  textOptions,
  updateTalk,
} from '@modbuild/gff'
import type { Item, Job, Outcome, Status } from './job.ts'
import { isText, sameText, withLineEndsOf } from './line-ends.ts'
import { SourceFiles } from './source-files.ts'
import { untranslated } from './translations.ts'
import { whoChanged } from './verdict.ts'

/** What a source should become; or that it already means what the resource does; or why that cannot be said. */
export type Revision = Buffer | Extract<Status, 'unchanged' | 'derived' | 'undecided'>

/** What only the build knows of a GFF source that names strings or rows. */
export interface NamedSource {
  readonly built: Buffer
  numberOf(reference: NameReference): number
}

const HELD_BACK = { source: 'ahead', both: 'conflict', unknown: 'unknown' } as const

/** Brings one source into step with one resource, if that loses no edit. It runs on any thread. */
export class Reconciler {
  readonly files: SourceFiles
  readonly #job: Job
  readonly #exact: TextOptions
  readonly #styled: TextOptions

  constructor(job: Job) {
    this.#job = job
    this.files = new SourceFiles(job)
    this.#styled = textOptions(job.gff)
    this.#exact = { ...this.#styled, nasherDecimals: undefined }
  }

  /** The source must be a copy of its resource, or a text form of a GFF file. */
  reconcile(item: Item): Outcome {
    try {
      const resource = readLocation(item.from, item.name)
      const source = this.files.read(item.path)
      if (!source)
        return this.create(item, resource, () =>
          this.print(item.name, item.path, this.#withoutEntries(item.name, untranslated(this.#job, resource))),
        )
      const dropped = this.#dropEntries(item, resource, source)
      if (dropped) return dropped
      return (
        this.agreed(item, resource, source) ?? this.settle(item, resource, source, this.revise(item, resource, source))
      )
    } catch (error) {
      return failure(item, error)
    }
  }

  /** An outcome, if the cache has seen these very two together. */
  agreed({ name, path, bases }: Item, resource: Buffer, source: Buffer): Outcome | undefined {
    if (bases.length === 0) return undefined
    const hashes = [hashOf(source), hashOf(resource)] as const
    const isKnown = bases.some((base) => base.source === hashes[0] && base.resource === hashes[1])
    return isKnown ? { name, path, status: 'unchanged', hashes } : undefined
  }

  settle(
    { name, path, bases, missedChange, isOmitted }: Item,
    resource: Buffer,
    source: Buffer | undefined,
    revision: Revision,
  ): Outcome {
    const hashes = [source ? hashOf(source) : '', hashOf(resource)] as const
    if (revision === 'unchanged') return { name, path, status: revision, hashes }
    if (revision === 'undecided') return { name, path, status: revision }
    if (source && isOmitted) return { name, path, status: 'omitted' }
    const plain = source ? whoChanged(bases, ...hashes) : 'archive'
    const verdict = plain === 'archive' ? (missedChange ?? plain) : plain
    if (revision === 'derived') return { name, path, status: verdict === 'source' ? 'ahead' : revision }
    if (verdict !== 'archive' && !this.#job.force) {
      const status = !source ? 'deleted' : verdict === 'both' && plain === 'archive' ? 'stale' : HELD_BACK[verdict]
      return { name, path, status }
    }
    this.files.write(path, revision)
    return { name, path, status: source ? 'updated' : 'created', hashes: [hashOf(revision), hashes[1]] }
  }

  revise({ name, path }: Item, resource: Buffer, source: Buffer, named?: NamedSource): Revision {
    if (source.equals(resource) && !this.#isRebuiltPalette(name)) return 'unchanged'
    if (!parseGffName(name)) {
      if (!isText(name)) return resource
      return sameText(source, resource) ? 'unchanged' : withLineEndsOf(source, resource)
    }
    const form = formOfSource(name, path)
    const options = this.#optionsFor(form)
    const ours =
      named?.built ?? (form === 'binary' ? source : unlessFaulty(() => convertForm(source, form, 'binary', options)))
    if (!ours) return 'undecided'
    const { module, areas } = this.#job
    const plain = untranslated(this.#job, resource, ours)
    const restore = (): Buffer => restoreModuleInfo(plain, ours, module, new Set(areas), options)
    const theirs = (name === 'module.ifo' && unlessFaulty(restore)) || this.#withoutEntries(name, plain)
    // What the build has made of a palette has entries, whether or not its source has.
    const own = named ? this.#withoutEntries(name, ours) : ours
    if (unlessFaulty(() => sameValues(own, theirs, options))) return 'unchanged'
    if (form === 'talk') return updateTalk(source, readGff(theirs), { options, resolve: named?.numberOf })
    if (!named) return this.print(name, path, theirs, source)
    const text = unlessFaulty(() => printKeepingNames(theirs, source, form, options, named.numberOf))
    return text ? laidOutAs(source, text, options) : 'derived'
  }

  /** A resource in the form of the source at `path`, which holds `source` now. */
  print(name: string, path: string, resource: Buffer, source?: Buffer): Buffer {
    const form = formOfSource(name, path)
    if (form === 'binary') return resource
    const options = optionsToReplace(source, this.#optionsFor(form))
    return laidOutAs(source, convertForm(resource, 'binary', form, options), options)
  }

  #isRebuiltPalette(name: string): boolean {
    return this.#job.module.palettes === 'rebuild' && PALETTES.has(name)
  }

  /** If a palette's categories agree, its source loses no edit with its entries, whatever the history says. */
  #dropEntries({ name, path }: Item, resource: Buffer, source: Buffer): Outcome | undefined {
    if (!this.#isRebuiltPalette(name)) return undefined
    const form = formOfSource(name, path)
    const options = this.#optionsFor(form)
    const text = unlessFaulty((): Buffer | undefined => {
      const ours = convertForm(source, form, 'binary', options)
      const categories = categoriesOf(ours)
      if (sameValues(ours, categories, options) || !sameValues(categories, categoriesOf(resource), options)) return
      return this.print(name, path, categories, source)
    })
    if (text) this.files.write(path, text)
    return text && { name, path, status: 'updated', hashes: [hashOf(text), hashOf(resource)] }
  }

  /** The source of a rebuilt palette has only the categories. */
  #withoutEntries(name: string, resource: Buffer): Buffer {
    return (this.#isRebuiltPalette(name) && unlessFaulty(() => categoriesOf(resource))) || resource
  }

  #optionsFor(form: GffForm): TextOptions {
    return form === 'json' || form === 'nwnt' ? this.#styled : this.#exact
  }

  /** What cannot be made text is still kept, as it is. */
  create(item: Item, resource: Buffer, print: () => Buffer): Outcome {
    let text: Buffer
    try {
      text = print()
    } catch (error) {
      if (!isInputError(error)) throw error
      const path = item.path.slice(0, item.path.lastIndexOf('.'))
      const message = `${item.name} is unpacked as it is, and not as text. ${error.message}.`
      const diagnostic = { severity: 'warning', code: 'unpack/kept-binary', message, file: path } as const
      return { ...this.reconcile({ ...item, path }), diagnostic }
    }
    return this.settle(item, resource, undefined, text)
  }
}

/** nasher's bytes are the same whatever was there before. */
function laidOutAs(source: Buffer | undefined, text: Buffer, { nasherDecimals }: TextOptions): Buffer {
  return source && nasherDecimals === undefined ? withLineEndsOf(source, text) : text
}

function formOfSource(name: string, path: string): GffForm {
  return fileNameOf(path) === name ? 'binary' : formOf(path)
}

export function failure({ name, path }: Item, error: unknown): Outcome {
  if (!isInputError(error)) throw error
  const { code, message, hint } = toDiagnostic(error)
  const diagnostic = {
    severity: 'error',
    code,
    message: `${name} was not unpacked. ${message}`,
    hint,
    file: path,
  } as const
  return { name, path, status: 'failed', diagnostic }
}
