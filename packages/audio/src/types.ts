/** How a file is laid out. The KotOR ones are WAVE and MP3 behind a false header. */
export type SoundFormat = 'wave' | 'mp3' | 'bmu' | 'ogg' | 'asf' | 'wwise' | 'kotor-voice' | 'kotor-sound'

/** In samples. The end is the first one that is not played. */
export interface SoundLoop {
  readonly start: number
  readonly end: number
}

/** What a file holds. Samples are counted for one channel. */
export interface SoundInfo {
  readonly format: SoundFormat
  /** `pcm`, `float`, `ima-adpcm`, `mp3`, `vorbis`, `wmav2`, or the name of another. */
  readonly codec: string
  readonly channels: number
  readonly sampleRate: number
  /** Absent if the codec is one that modbuild only names. */
  readonly samples?: number
  readonly bitsPerSample?: number
  /** In bits a second; the average, if it varies. */
  readonly bitRate?: number
  /** Of MP3 only. */
  readonly variableBitRate?: boolean
  readonly loop?: SoundLoop
  /** Of Wwise Vorbis only. With `external`, decoding needs a codebook file. */
  readonly codebooks?: 'external' | 'inline' | 'full'
  /** The file is cut short. */
  readonly truncated?: boolean
  /** How many samples there are to decode, where a Wwise header counts more. */
  readonly samplesPresent?: number
}

/** A fault that still leaves something to play. */
export interface SoundWarning {
  readonly code: string
  readonly message: string
}
