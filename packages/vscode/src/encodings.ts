// VS Code replaces each byte that an encoding leaves undefined, and windows-1252 leaves five that colour codes use. So a
// file is first read as ISO 8859-1, which loses nothing even in "Replace in Files". It gets its real encoding when it is
// shown, if that gives the same bytes back.
import { isAscii } from 'node:buffer'
import { type TextDocument, type Uri, workspace } from 'vscode'

const LANGUAGES = ['nwscript', '2da']
const LOSSLESS = 'iso88591'
/** This is the encoding of most mods. */
const USUAL = ['windows-1252']
/** VS Code's other names are ours without the hyphen. */
const NAMES: Readonly<Record<string, string>> = { cp932: 'shiftjis', cp936: 'gbk', cp949: 'euckr' }

export interface EncodingSource {
  /** The encodings that the mod of a file takes, with the best first. */
  encodingsOf(uri: Uri): Promise<readonly string[] | undefined>
  noteReread(document: TextDocument): Promise<void>
}

function isUsersChoice(document: TextDocument): boolean {
  const set = workspace.getConfiguration('files', document).inspect<string>('encoding')
  return !!(set?.globalLanguageValue ?? set?.workspaceLanguageValue ?? set?.workspaceFolderLanguageValue)
}

async function firstExact(bytes: Uint8Array, names: readonly string[]): Promise<string> {
  for (const name of names) {
    const encoding = NAMES[name] ?? name.replaceAll('-', '')
    const again = await workspace.encode(await workspace.decode(bytes, { encoding }), { encoding })
    if (Buffer.compare(bytes, again) === 0) return encoding
  }
  return LOSSLESS
}

export class Encodings {
  readonly #source: EncodingSource
  readonly #settled = new WeakMap<TextDocument, Promise<void>>()
  /** If a document has another encoding than it was given, that comes from a byte-order mark or from the user. */
  readonly #given = new WeakMap<TextDocument, string>()
  #lastOfMod: readonly string[] = USUAL

  constructor(source: EncodingSource) {
    this.#source = source
  }

  settle(document: TextDocument): Promise<void> {
    if (!LANGUAGES.includes(document.languageId) || document.isUntitled || isUsersChoice(document))
      return Promise.resolve()
    // A file that is deleted meanwhile stays as it was read.
    const settled = this.#settled.get(document) ?? this.#settleNow(document).catch((): void => {})
    this.#settled.set(document, settled)
    return settled
  }

  /** The user may start to type before the server is up, so the likeliest encoding serves until it answers. */
  async #settleNow(document: TextDocument): Promise<void> {
    // A wrong guess would change the text twice, unless that is ASCII.
    await this.#reread(document, /[^\0-\x7f]/.test(document.getText()) ? [] : this.#lastOfMod)
    this.#lastOfMod = (await this.#source.encodingsOf(document.uri)) ?? USUAL
    await this.#reread(document, this.#lastOfMod)
    // A document with unsaved changes cannot be read again, so it gets another turn.
    if (document.isDirty) this.#settled.delete(document)
  }

  async #reread(document: TextDocument, ofMod: readonly string[]): Promise<void> {
    const bytes = await workspace.fs.readFile(document.uri)
    const encoding = await firstExact(bytes, isAscii(bytes) ? ofMod : ['utf-8', ...ofMod])
    const isOurs = document.encoding === (this.#given.get(document) ?? LOSSLESS)
    if (!isOurs || document.isDirty || encoding === document.encoding) return
    await workspace.openTextDocument(document.uri, { encoding })
    this.#given.set(document, encoding)
    void this.#source.noteReread(document)
  }
}
