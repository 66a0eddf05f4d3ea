// Lays a target's patches over its own source for a talk table or a sound set, or else over the file beneath.
import { apply, conflictDiagnostic, fileToPatch } from '@modbuild/changes'
import type { Change, SourceFile, Step, TaskContext, Tree } from '@modbuild/contract'
import { inFile, type NameResolver } from '@modbuild/games'
import { readTlk } from '../binary.ts'
import type { SourceOptions } from '../documents/document.ts'
import { formOf, type TextForm } from '../names.ts'
import { readTlkSource, type TlkSource } from '../read-source.ts'
import { readSoundSet, type SoundSet } from '../sounds/sound-set.ts'
import { readSoundSource } from '../sounds/source.ts'
import { readSoundPatch, showSoundPath, soundSetOf, soundSetTree } from './sound-set.ts'
import { asSource, readTlkPatch, showTlkPath, tlkSourceOf, tlkTree } from './talk-table.ts'

export interface PatchedParts extends Omit<SourceOptions, 'form' | 'file'> {
  readonly context: TaskContext
  /** This is the path of the target's own whole source, if it has one. */
  readonly own?: string
  readonly patches: readonly string[]
  /** The id or the name of each entry that a patch speaks of is added to this. */
  readonly touched?: Set<string>
}

function optionsFor({ resource, settings, findings }: PatchedParts, file: string): SourceOptions {
  return { form: formOf(file) as TextForm, resource, settings, findings, file }
}

async function baseOf({ context, own, resource, patches, findings }: PatchedParts): Promise<SourceFile | undefined> {
  if (own !== undefined) return context.read(own)
  return fileToPatch(context, resource, patches[0], `${resource.slice(-3)}/no-base`, findings)
}

async function patched(
  base: Tree,
  parts: PatchedParts,
  read: (bytes: Buffer, options: SourceOptions) => Promise<Change[]>,
  spell: (path: readonly Step[], base: Tree) => string,
): Promise<Tree> {
  const changes: Change[][] = []
  for (const path of parts.patches) {
    changes.push(await inFile(path, () => read(parts.context.read(path).bytes, optionsFor(parts, path))))
  }
  for (const { path } of changes.flat()) if (path.length > 1) parts.touched?.add(path[1] as string)
  const { tree, conflicts } = apply(base, changes.flat())
  for (const conflict of conflicts) {
    parts.findings.add(
      conflictDiagnostic(`${parts.resource.slice(-3)}/conflict`, conflict, (path) => spell(path, base)),
    )
  }
  return tree
}

export async function patchedTalkTable(parts: PatchedParts): Promise<TlkSource | undefined> {
  const file = await baseOf(parts)
  if (!file) return undefined
  const { path, bytes } = file
  const isSource = parts.own !== undefined && formOf(path) !== 'binary'
  const source = await inFile(path, async () =>
    isSource ? readTlkSource(bytes, optionsFor(parts, path)) : asSource(readTlk(bytes), path),
  )
  const base = tlkTree(source, parts.settings)
  const result = tlkSourceOf(
    await patched(base, parts, (patch, options) => readTlkPatch(patch, base, options), showTlkPath),
  )
  // A feminine table made of this one would hide all the feminine texts that are already there.
  if (!isSource && result.entries.some(({ feminine }) => feminine !== undefined)) {
    const message = `A patch of a built table cannot have feminine texts. Patch ${parts.resource.replace(/\.tlk$/, 'f.tlk')} for them`
    parts.findings.error('tlk/bad-patch', message, { file: parts.patches[0] })
  }
  return result
}

export async function patchedSoundSet(parts: PatchedParts, resolve: NameResolver): Promise<SoundSet | undefined> {
  const file = await baseOf(parts)
  if (!file) return undefined
  const { path, bytes } = file
  const isSource = parts.own !== undefined && formOf(path) !== 'binary'
  const sounds = await inFile(path, async () =>
    isSource ? readSoundSource(bytes, optionsFor(parts, path), resolve) : readSoundSet(bytes),
  )
  const base = soundSetTree(sounds, path)
  return soundSetOf(
    await patched(base, parts, (patch, options) => readSoundPatch(patch, base, options, resolve), showSoundPath),
  )
}
