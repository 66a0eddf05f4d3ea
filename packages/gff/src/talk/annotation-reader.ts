import { type InputError, nearest, quoted, suggesting } from '@modbuild/contract'
import type { ByteString } from '@modbuild/io'
import { type GffField, type GffStruct, type LocString, NONE } from '../model.ts'
import type { Token } from '../text/value-reader.ts'
import type { Annotation } from './syntax.ts'
import { hasCallLists, type Toolset } from './toolsets.ts'
import { TalkValueReader, Tokens, unquoted } from './value-reader.ts'
import {
  ARGUMENT_TYPES,
  CALLS,
  type Fields,
  ID,
  isLine,
  type Kind,
  LANGUAGE_WORDS,
  languageOf,
  languageWord,
  layoutLabels,
  wordsOf,
} from './vocabulary.ts'

/** Says what some annotations are about. */
export interface Subject {
  readonly kind: Kind
  readonly toolset: Toolset
  /** A label that is in here needs no type. */
  readonly usual: Fields
  /** A spoken line has its speech, and the language that this is in. */
  readonly speech?: { readonly token: Token; readonly language: number }
}

/** Turns annotations into the fields that they state. */
export class AnnotationReader extends TalkValueReader {
  fields(annotations: readonly Annotation[], subject: Subject): Fields {
    const fields: Fields = new Map()
    const set = (label: ByteString, stated: GffField[], at: Token): void => {
      if (fields.has(label)) throw this.#twice(at)
      fields.set(label, stated)
    }
    const rest = subject.speech ? this.#takeText(annotations, subject.speech, fields) : annotations
    let calls: GffStruct[] | undefined
    for (const annotation of rest) {
      const { key, value } = annotation
      const word = key.text.toLowerCase()
      const call = callOf(word, subject)
      if (call && hasCallLists(subject.toolset)) {
        if (!calls) {
          calls = []
          set(call.list, [this.placed({ label: call.list, type: 'list', value: calls }, key)], key)
        }
        calls.push(this.#callWithArguments(word, value))
      } else if (word === 'no') set(this.#absentLabel(value, subject), [], value)
      else if (word === 'also') {
        const field = this.#repeated(value, subject)
        if (!fields.get(field.label)?.length) throw this.error('syntax', '"also" must follow a field of its label', key)
        fields.get(field.label)?.push(field)
      } else {
        const stated = call ? this.#callWithParameters(call, value) : this.#stated(annotation, subject)
        for (const field of stated) set(field.label, [field], key)
      }
    }
    return fields
  }

  #twice(key: Token): InputError {
    const hint = /^(if|do)$/i.test(key.text) ? 'A line has one script of each kind. Call the other from it.' : undefined
    return this.error('duplicate-key', `${quoted(key.text)} sets a field that is already set here`, key, hint)
  }

  /** Makes the field `Text` of the speech, the other languages and the strref. It gives the other annotations. */
  #takeText(annotations: readonly Annotation[], speech: NonNullable<Subject['speech']>, fields: Fields): Annotation[] {
    const value: LocString = { strref: NONE, texts: [] }
    const add = (language: number, token: Token): number =>
      value.texts.push({ language, text: this.text(token, this.options.languageEncoding(language)) })
    if (speech.token.text !== '') add(speech.language, speech.token)
    let strref: Token | undefined
    const rest = annotations.filter(({ key, value: token }: Annotation): boolean => {
      const word = key.text.toLowerCase()
      const language = languageOf(word)
      if (word === 'strref') {
        if (strref) throw this.#twice(key)
        strref = token
      } else if (language === undefined) return true
      else if (value.texts.some((each) => each.language === language)) {
        throw this.error('duplicate-key', `This line has two texts in ${languageWord(language)}`, key)
      } else add(language, token)
      return false
    })
    if (strref) value.strref = this.strref(strref)
    if (strref || value.texts.length > 0) {
      const place = value.texts.length === 0 && strref ? strref : speech.token
      fields.set('Text', [this.placed({ label: 'Text', type: 'cexolocstring', value }, place)])
    }
    return rest
  }

  #stated({ key, value }: Annotation, subject: Subject): GffField[] {
    const [name, words] = [key.text.toLowerCase(), wordsOf(subject.kind)]
    const isQuest = name === 'quest' && isLine(subject.kind)
    if (!isQuest && !Object.hasOwn(words, name)) return [this.#byLabel(key, value, subject)]
    const { label, type, isText } = isQuest
      ? ({ label: 'Quest', type: 'cexostring', isText: false } as const)
      : words[name]
    if (isText) return [this.leaf(label, type, value)]
    const tokens = new Tokens(this, value)
    const fields = [this.field(label, type, tokens)]
    if (isQuest && tokens.count > 0) fields.push(this.field('QuestEntry', 'dword', tokens))
    tokens.finish()
    return fields
  }

  #byLabel(key: Token, value: Token, subject: Subject): GffField {
    const known = subject.usual.get(key.text)?.[0]
    const { label, type } = known ?? this.typedLabel(key) ?? {}
    if (label === undefined || type === undefined) throw this.#unknown(key, subject)
    const field = this.wholeField(label, type, value)
    if (!layoutLabels(subject.kind).includes(label) || (field.type === 'list' && field.value.length === 0)) return field
    throw this.error('unknown-key', `"${label}" follows from the layout of the file, and cannot be set`, key)
  }

  /** Some real files have a label several times in one struct. */
  #repeated({ text, offset }: Token, subject: Subject): GffField {
    const [head, name] = /^([^ \t]*)[ \t]*/.exec(text) as RegExpExecArray
    const value = { text: text.slice(head.length), offset: offset + head.length, length: text.length - head.length }
    return this.#byLabel({ text: name, offset, length: name.length }, value, subject)
  }

  #absentLabel(name: Token, { usual, kind }: Subject): ByteString {
    const label = name.text === 'id' ? ID : this.labelOf(name)
    if (usual.has(label) || (kind === 'conversation' && label === 'NumWords')) return label
    const advice = suggesting(name.text, nearest(name.text, usual.keys()))
    throw this.error('unknown-key', `There is no usual field ${quoted(name.text)} to leave out`, name, advice)
  }

  #unknown(key: Token, { kind, usual, speech }: Subject): InputError {
    const others = isLine(kind) ? ['do', 'quest'] : kind === 'conversation' ? ['toolset', 'language'] : ['if']
    const words = [...others, ...Object.keys(wordsOf(kind)), ...(speech ? ['if', 'strref', ...LANGUAGE_WORDS] : [])]
    const hint = 'In speech, write "|" as \\|. A field that is not usual needs its type, as in "Mood:int 3".'
    const advice = { hint, ...suggesting(key.text, nearest(key.text, words) ?? nearest(key.text, usual.keys())) }
    const where = isLine(kind) ? 'a spoken line' : `a ${kind}`
    return this.error('unknown-key', `${quoted(key.text)} is not an annotation of ${where}`, key, advice)
  }

  /** Reads `script key=value key="two words"`. */
  #callWithParameters(labels: (typeof CALLS)['do' | 'if'], value: Token): GffField[] {
    const tokens = new Tokens(this, value)
    if (tokens.next.text === 'not' && tokens.count > 1) {
      throw this.error('syntax', 'Only the conditions of NWN2 can have "not"', tokens.next)
    }
    const script = this.field(labels.script, 'resref', tokens)
    const [first, parameters] = [tokens.next, [] as GffStruct[]]
    while (tokens.count > 0) {
      const key = this.field('Key', 'cexostring', tokens)
      tokens.expect('=', 'A parameter is written name=value, or name="two words". Put "|" between annotations.')
      parameters.push({ id: parameters.length, fields: [key, this.field('Value', 'cexostring', tokens)] })
    }
    if (parameters.length === 0) return [script]
    return [script, this.placed({ label: labels.parameters, type: 'list', value: parameters }, first)]
  }

  /** Reads `not script 1 2.0 "text"`, as NWN2 has it. */
  #callWithArguments(word: string, value: Token): GffStruct {
    const tokens = new Tokens(this, value)
    const int = (label: string, number: number): GffField => this.placed({ label, type: 'int', value: number }, value)
    const logic = word === 'do' ? [] : [int('Not', Number(tokens.skip('not'))), int('And', Number(word === 'if'))]
    const [script, items] = [this.field('Script', 'resref', tokens), [] as GffStruct[]]
    while (tokens.count > 0) {
      const token = tokens.take('A number or a string in quotes')
      const type = token.text[0] === '"' ? 'cexostring' : token.text.includes('.') ? 'float' : 'int'
      const argument = this.leaf('Parameter', type, unquoted(token))
      items.push({ id: items.length, fields: [int('ParameterType', ARGUMENT_TYPES.indexOf(type)), argument] })
    }
    return {
      id: 0,
      fields: [...logic, script, this.placed({ label: 'Parameters', type: 'list', value: items }, value)],
    }
  }
}

function callOf(word: string, { kind, toolset }: Subject): (typeof CALLS)['do' | 'if'] | undefined {
  if (isLine(kind)) return word === 'do' ? CALLS.do : undefined
  return kind !== 'conversation' && (word === 'if' || (word === 'or' && hasCallLists(toolset))) ? CALLS.if : undefined
}
