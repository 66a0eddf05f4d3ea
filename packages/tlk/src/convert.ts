import { type Diagnostic, type DiagnosticList, failingOnErrors, InputError, type Json } from '@modbuild/contract'
import { NEEDS_PROJECT } from '@modbuild/games'
import { readTlk, writeTlk } from './binary.ts'
import { writeDocument } from './documents/forms.ts'
import { sameTlk, type Tlk } from './model.ts'
import { formOf, parseTextFileName, type TextFileName } from './names.ts'
import type { TextSettings } from './options.ts'
import { readTlkSource, type SourceEntry, toTlk } from './read-source.ts'
import { readSoundSet, type Sound, type SoundSet, writeSoundSet } from './sounds/sound-set.ts'
import { readSoundSource, SSF_SHAPE, soundDocument } from './sounds/source.ts'
import { writeTlkSource } from './write-source.ts'

export interface ConvertSettings extends TextSettings {
  warn?(diagnostic: Diagnostic): void
}

async function tlkFrom(
  bytes: Uint8Array,
  name: string,
  settings: TextSettings,
  findings: DiagnosticList,
): Promise<Tlk> {
  const form = formOf(name)
  if (form === 'binary') return readTlk(bytes)
  const options = { form, resource: parseTextFileName(name)?.resource ?? name, settings, findings }
  const source = await readTlkSource(bytes, options)
  const named = source.entries.find((entry: SourceEntry): boolean => entry.id === undefined)
  if (named)
    throw new InputError('tlk/needs-project', `The string "${named.name}" has no id`, {
      ...named.place(),
      hint: NEEDS_PROJECT,
    })
  const richer = source.entries.find((entry: SourceEntry): boolean => (entry.name ?? entry.feminine) !== undefined)
  if (richer)
    findings.warn('tlk/needs-project', 'Names and feminine texts are left out: only a build uses them', richer.place())
  return toTlk(source, (entry: SourceEntry): number => entry.id as number, options)
}

async function soundsFrom(
  bytes: Uint8Array,
  name: string,
  settings: TextSettings,
  findings: DiagnosticList,
): Promise<SoundSet> {
  const form = formOf(name)
  return form === 'binary'
    ? readSoundSet(bytes)
    : readSoundSource(bytes, { form, resource: parseTextFileName(name)?.resource ?? name, settings, findings })
}

/** A talk table or a sound set from any form to any other. One of the two names must say which it is. */
export function convertTextFile(
  bytes: Uint8Array,
  fromName: string,
  toName: string,
  settings: ConvertSettings = {},
): Promise<Uint8Array> {
  const { kind } = (parseTextFileName(fromName) ?? parseTextFileName(toName)) as TextFileName
  const form = formOf(toName)
  return failingOnErrors(settings.warn, async (findings: DiagnosticList): Promise<Uint8Array> => {
    if (kind === 'tlk') {
      const tlk = await tlkFrom(bytes, fromName, settings, findings)
      if (findings.hasErrors) return new Uint8Array()
      return form === 'binary' ? writeTlk(tlk) : writeTlkSource(tlk, form, settings)
    }
    const sounds = await soundsFrom(bytes, fromName, settings, findings)
    if (findings.hasErrors) return new Uint8Array()
    return form === 'binary' ? writeSoundSet(sounds) : writeDocument(soundDocument(sounds), form, SSF_SHAPE)
  })
}

/**
 * Whether a source has the values of a built talk table or sound set, whatever its layout. `undefined` if it has
 * names or feminine texts, which the built file lacks: such a source must never be replaced by a conversion.
 */
export async function textSourceMatches(
  source: Uint8Array,
  sourceName: string,
  built: Uint8Array,
  settings: TextSettings = {},
): Promise<boolean | undefined> {
  let isRicher = false
  const note = ({ code }: Diagnostic): void => {
    isRicher ||= code.endsWith('/needs-project')
  }
  try {
    const isSame = await failingOnErrors(note, async (findings: DiagnosticList): Promise<boolean> => {
      if (parseTextFileName(sourceName)?.kind === 'tlk')
        return sameTlk(await tlkFrom(source, sourceName, settings, findings), readTlk(built))
      return (
        JSON.stringify(await soundsFrom(source, sourceName, settings, findings)) === JSON.stringify(readSoundSet(built))
      )
    })
    return isRicher ? undefined : isSame
  } catch (error) {
    if (error instanceof InputError && error.code.endsWith('/needs-project')) return undefined
    throw error
  }
}

export function describeTextFile(
  bytes: Uint8Array,
  name: string,
  settings: ConvertSettings = {},
): Promise<Record<string, Json | undefined>> {
  const head = String.fromCharCode(...bytes.subarray(0, 4))
  const form = ['TLK ', 'SSF ', 'GFF '].includes(head) ? 'binary' : formOf(name)
  return failingOnErrors(settings.warn, async (findings: DiagnosticList): Promise<Record<string, Json | undefined>> => {
    const options = { resource: name, settings, findings }
    if (head === 'SSF ' || (head !== 'TLK ' && parseTextFileName(name)?.kind === 'ssf')) {
      const { layout, sounds } =
        form === 'binary' ? readSoundSet(bytes) : await readSoundSource(bytes, { ...options, form }, (): number => 0)
      return {
        format: 'ssf',
        layout,
        count: sounds.length,
        sounds: sounds.flatMap(({ sound }: Sound): string | [] => sound || []),
      }
    }
    const { version, language, entries } =
      form === 'binary' ? readTlk(bytes) : await readTlkSource(bytes, { ...options, form })
    return { format: 'tlk', version, language: version === 'V0.2' ? undefined : language, entries: entries.length }
  })
}
