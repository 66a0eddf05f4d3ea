import { decodeString, formatFixed, formatGeneral, spellColours, toBase64, xmlCanHold } from '@modbuild/io'
import { bare, TLK_SHAPE, type WrittenDocument, type WrittenFields } from './documents/document.ts'
import { writeDocument } from './documents/forms.ts'
import type { Tlk, TlkEntry } from './model.ts'
import type { TextForm } from './names.ts'
import { encodingOf, type TextSettings, usualVersion } from './options.ts'

export function writeTlkSource(tlk: Tlk, form: TextForm, settings: TextSettings): Promise<Uint8Array> {
  return writeDocument(tlkDocument(tlk, form, settings), form, TLK_SHAPE)
}

/** Nothing is lost: bytes that are not valid in the encoding, or that the form cannot hold, go into `text64`. */
export function tlkDocument(tlk: Tlk, form: TextForm, settings: TextSettings): WrittenDocument {
  const { version, language, entries } = tlk
  const encoding = encodingOf(tlk, settings)
  let hasReturns = false
  const records = entries.map((entry: TlkEntry): WrittenFields => {
    const { id, sound, soundLen, volumeVariance, pitchVariance, soundId } = entry
    const text = form === 'json' ? decodeString(entry.text, encoding) : spellColours(entry.text, encoding)
    const isHeld = text !== undefined && (form === 'json' || form === 'yaml' || xmlCanHold(text))
    hasReturns ||= isHeld && form !== 'xml' && text.includes('\r')
    return {
      id: bare(id),
      [isHeld ? 'text' : 'text64']: isHeld ? text : toBase64(entry.text),
      sound: sound && Buffer.from(sound, 'latin1').toString(),
      volumeVariance: bare(volumeVariance),
      pitchVariance: bare(pitchVariance),
      soundLen: soundLen !== undefined && Number.isFinite(soundLen) ? { bare: secondsText(soundLen, form) } : undefined,
      soundId: bare(soundId),
    }
  })
  const stated = {
    language: bare(version === 'V0.2' ? undefined : language),
    version: version === 'V3.0' && usualVersion(settings) === 'V3.0' ? undefined : version,
    carriageReturns: bare(hasReturns || undefined),
  }
  return { settings: stated, records }
}

/** JSON has the digits of nwn_tlk, and XML those of tlk2xml. */
function secondsText(seconds: number, form: TextForm): string {
  return form === 'json' ? formatGeneral(seconds, 'float') : formatFixed(seconds, 'float', form === 'xml' ? 6 : 1)
}
