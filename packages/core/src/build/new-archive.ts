import type { Packager, PackedResource } from '@modbuild/contract'
import { type Replacement, startReplacement } from '@modbuild/files'
import type { Resource } from '../tasks/record.ts'
import type { TargetScope } from '../tasks/scope.ts'
import type { EarlierArchive } from './earlier-archive.ts'
import { type Filler, Filling } from './filling.ts'
import { type ResourceSources, readResource, streamResource } from './resource-bytes.ts'

export interface ArchiveJob extends ResourceSources {
  readonly scope: TargetScope
  readonly resources: readonly Resource[]
  readonly path: string
  readonly fileName: string
  readonly packager: Packager
  /** It is closed together with the new archive. */
  readonly earlier?: EarlierArchive
  readonly filler?: Filler
}

/** An archive in its temporary file, from the packager's run until it is whole. */
export class NewArchive {
  /** Where each resource is copied to, or -1. */
  readonly offsets: number[]
  readonly #job: ArchiveJob
  #file: Replacement | undefined
  #filling: Filling | undefined

  private constructor(job: ArchiveJob) {
    this.#job = job
    this.offsets = job.resources.map(() => -1)
  }

  static async start(job: ArchiveJob): Promise<NewArchive> {
    const archive = new NewArchive(job)
    try {
      await archive.#pack()
      return archive
    } catch (error) {
      await archive.close()
      throw error
    }
  }

  /** Gives the whole file, ready to be put in its place. */
  async finish(): Promise<Replacement> {
    const file = this.#file as Replacement
    await this.#filling?.finish()
    this.#job.earlier?.finish()
    file.cut()
    return file
  }

  /** Removes the file, unless it has been put in its place. */
  async close(): Promise<void> {
    await this.#filling?.stop()
    this.#file?.discard()
    await this.#job.earlier?.close()
  }

  async #pack(): Promise<void> {
    const job = this.#job
    const { resources, earlier, filler, fileName } = job
    const file = earlier ? await earlier.startNext() : startReplacement(job.path)
    const filling = filler && new Filling(job, file, filler)
    this.#file = file
    this.#filling = filling
    const write = (bytes: Uint8Array): void => {
      earlier?.flush()
      file.write(bytes)
    }
    // Nearly every packager copies the resources in their order, and then needs no index.
    let indexes: Map<PackedResource, number> | undefined
    let index = -1
    const copy = (resource: PackedResource): void => {
      if (resources[++index] !== resource) {
        indexes ??= new Map(resources.map((each, at) => [each, at]))
        index = indexes.get(resource) ?? -1
      }
      if (index >= 0) this.offsets[index] = file.size + (earlier?.pending ?? 0)
      if (earlier?.take(resource as Resource)) return
      // This comes first, since both read through one buffer.
      earlier?.flush()
      if (!filling?.leaveGap(resource as Resource)) streamResource(job, resource as Resource, write)
    }
    const read = (resource: PackedResource): Buffer => readResource(job, resource as Resource)
    await job.packager.pack({ fileName, settings: job.scope.settings, resources, write, copy, read })
    earlier?.flush()
    filling?.start()
  }
}
