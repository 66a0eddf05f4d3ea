import { isUtf8 } from 'node:buffer'
import { type GameId, gameProfile } from '@modbuild/games'
import { type ByteString, formatRounded, getEncoding, spellColours, toBase64, xmlCanHold } from '@modbuild/io'
import { readTlk } from './binary.ts'
import { bare, SSF_SHAPE, TLK_SHAPE, type WrittenFields } from './documents/document.ts'
import { writeXml } from './documents/xml.ts'
import { FLAGS, type TlkEntry } from './model.ts'
import { readSoundSet } from './sounds/sound-set.ts'
import { soundDocument } from './sounds/source.ts'

/** Prints what tlk2xml prints. Text that the encoding cannot decode is tried as UTF-8 and CP-1252, not dropped. */
export function tlkToXml(bytes: Uint8Array, { game, encoding }: { game?: GameId; encoding?: string }): string {
  const { version, language, entries } = readTlk(bytes)
  const profile = game && gameProfile(game)
  const ofGame =
    version === 'V4.0' || profile?.tlkVersion === 'V4.0' ? 'utf-8' : profile?.languageEncodings.get(language)
  const stated = version === 'V0.2' ? 'utf-8' : (encoding ?? ofGame)
  const decoded = (text: ByteString): string | undefined => {
    const guess = isUtf8(Buffer.from(text.replace(/<c.{3}>/gs, ''), 'latin1')) ? 'utf-8' : 'windows-1252'
    const spelled = spellColours(text, getEncoding(stated ?? guess)) ?? spellColours(text, getEncoding(guess))
    return spelled !== undefined && xmlCanHold(spelled) ? spelled : undefined
  }
  const records = entries.flatMap((entry: TlkEntry): WrittenFields[] => {
    const { id, sound, soundLen = 0, volumeVariance, pitchVariance, soundId, flags = 0 } = entry
    if (!entry.text && !sound && soundId === undefined) return []
    const text = decoded(entry.text)
    const variances = { volumeVariance: bare(volumeVariance), pitchVariance: bare(pitchVariance) }
    const length = flags & FLAGS.soundLen ? formatRounded(soundLen, 6) : undefined
    const content = text === undefined ? { text64: toBase64(entry.text) } : { text }
    return [{ id: bare(id), sound, ...variances, soundLen: length, soundId: bare(soundId), ...content }]
  })
  return writeXml({ settings: { language: bare(version === 'V0.2' ? undefined : language) }, records }, TLK_SHAPE)
}

/** Prints what ssf2xml prints. */
export function ssfToXml(bytes: Uint8Array): string {
  return writeXml(soundDocument(readSoundSet(bytes), false), SSF_SHAPE)
}
