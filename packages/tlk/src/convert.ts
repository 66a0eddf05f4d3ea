import { type DiagnosticList, type Facts, failingOnErrors, InputError } from '@modbuild/contract'
import { NEEDS_PROJECT } from '@modbuild/games'
import { readTlk, writeTlk } from './binary.ts'
import { type SourceOptions, SSF_SHAPE } from './documents/document.ts'
import { writeDocument } from './documents/forms.ts'
import type { Tlk } from './model.ts'
import { formOf, parseTextFileName, type TextFileName } from './names.ts'
import type { TextSettings } from './options.ts'
import { readTlkSource, type SourceEntry, type TlkSource, toTlk } from './read-source.ts'
import { readSoundSet, type Sound, writeSoundSet } from './sounds/sound-set.ts'
import { readSoundSource, soundDocument } from './sounds/source.ts'
import { writeTlkSource } from './write-source.ts'

/** Gives the table of a source outside a project, where every entry needs its id. */
export function numberedTlk(source: TlkSource, options: SourceOptions): Tlk {
  const named = source.entries.find((entry: SourceEntry): boolean => entry.id === undefined)
  if (named) {
    const details = { ...named.place(), hint: NEEDS_PROJECT }
    throw new InputError('tlk/needs-project', `The string "${named.name}" has no id`, details)
  }
  const richer = source.entries.find((entry: SourceEntry): boolean => (entry.name ?? entry.feminine) !== undefined)
  const message = 'Names and feminine texts are left out: only a build uses them'
  if (richer) options.findings.warn('tlk/needs-project', message, richer.place())
  return toTlk(source, (entry: SourceEntry): number => entry.id as number, options)
}

async function tlkFrom(bytes: Uint8Array, options: SourceOptions): Promise<Tlk> {
  return numberedTlk(await readTlkSource(bytes, options), options)
}

/** Converts a talk table or a sound set from any form to any other. One of the two names must say which it is. */
export function convertTextFile(
  bytes: Uint8Array,
  fromName: string,
  toName: string,
  settings: TextSettings = {},
): Promise<Uint8Array> {
  const { kind } = (parseTextFileName(fromName) ?? parseTextFileName(toName)) as TextFileName
  const [from, form] = [formOf(fromName), formOf(toName)]
  return failingOnErrors(settings.warn, async (findings: DiagnosticList): Promise<Uint8Array> => {
    const options = { resource: parseTextFileName(fromName)?.resource ?? fromName, settings, findings }
    if (kind === 'tlk') {
      const tlk = from === 'binary' ? readTlk(bytes) : await tlkFrom(bytes, { ...options, form: from })
      if (findings.hasErrors) return new Uint8Array()
      return form === 'binary' ? writeTlk(tlk) : writeTlkSource(tlk, form, settings)
    }
    const sounds = from === 'binary' ? readSoundSet(bytes) : await readSoundSource(bytes, { ...options, form: from })
    if (findings.hasErrors) return new Uint8Array()
    return form === 'binary' ? writeSoundSet(sounds) : writeDocument(soundDocument(sounds), form, SSF_SHAPE)
  })
}

export function describeTextFile(bytes: Uint8Array, name: string, settings: TextSettings = {}): Promise<Facts> {
  const head = String.fromCharCode(...bytes.subarray(0, 4))
  const form = ['TLK ', 'SSF ', 'GFF '].includes(head) ? 'binary' : formOf(name)
  return failingOnErrors(settings.warn, async (findings: DiagnosticList): Promise<Facts> => {
    const options = { resource: name, settings, findings }
    if (head === 'SSF ' || (head !== 'TLK ' && parseTextFileName(name)?.kind === 'ssf')) {
      const { layout, sounds } =
        form === 'binary' ? readSoundSet(bytes) : await readSoundSource(bytes, { ...options, form }, (): number => 0)
      const names = sounds.flatMap(({ sound }: Sound): string | [] => sound || [])
      return { format: 'ssf', layout, count: sounds.length, sounds: names }
    }
    const { version, language, entries } =
      form === 'binary' ? readTlk(bytes) : await readTlkSource(bytes, { ...options, form })
    return { format: 'tlk', version, language: version === 'V0.2' ? undefined : language, entries: entries.length }
  })
}
