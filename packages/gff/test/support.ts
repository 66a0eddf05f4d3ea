import { compare, showChange } from '@modbuild/changes'
import fc from 'fast-check'
import { gffTree } from '../src/changes/tree.ts'
import { readGff } from '../src/convert.ts'
import { NONE } from '../src/model.ts'
import { textOptions } from '../src/options.ts'

export const FORMS = ['binary', 'json', 'xml', 'nwnt']

export const field = (label, type, value) => ({ label, type, value })
export const struct = (id, ...fields) => ({ id, fields })
export const gff = (...fields) => ({ fileType: 'UTI ', version: 'V3.2', root: struct(NONE, ...fields) })

/** Lists how two files differ, item by item, with the type of each value. */
export const diffGff = (a, b) =>
  compare(gffTree(a), gffTree(b)).map((change) => `${(change.old ?? change.value).type}: ${showChange(change)}`)

/** The root's fields, and the warnings as `line:column code`. */
export function read(form, text, settings) {
  const warnings = []
  const warn = ({ line, column, code }) => warnings.push(`${line}:${column} ${code}`)
  const { root } = readGff(Buffer.from(text), form, textOptions(settings), { warn })
  return { fields: root.fields, warnings }
}

/** What a user would be told. Anything but an input error fails the test. */
export function failure(action) {
  try {
    action()
  } catch (error) {
    if (!error.isInputError) throw error
    const place = error.line ? `${error.line}:${error.column} ` : ''
    return `${place}${error.code} ${error.message}${error.hint ? ` | ${error.hint}` : ''}`
  }
}

const u32 = fc.oneof(fc.nat(20), fc.nat(NONE), fc.constant(NONE))
const anyByte = fc.nat(255).map((code) => String.fromCharCode(code))
const awkward = fc.constantFrom(...'ab <>&"\\\n\r\t=', '\\n', '<c\x01\xfe >', '<cFF0120FF>', '</c>', '\xc3\xa9', ']]>')
const bytes = fc.oneof(fc.string(), fc.string({ unit: fc.oneof(awkward, anyByte) }))
const plainLabel = fc.stringMatching(/^[A-Za-z][\w ]{0,15}$/)
const oddLabel = fc.constantFrom('', '1', '10', 'a', 'A', 'a #2', '__struct_id', '__x', ' __x #1', '\xc3\xa9', '"<&\\')

/**
 * Trees of every type. `usual` keeps to what nwn_gff can write; `plainLabels` to the labels that NWNT can.
 */
export function trees({ usual = false, plainLabels = usual } = {}) {
  const finite = { noNaN: true, noDefaultInfinity: true }
  const float = usual ? fc.float(finite) : fc.oneof(fc.float(), fc.constantFrom('nan(0xffc00000)', 'nan(0x7f800001)'))
  const texts = fc.uniqueArray(fc.record({ language: fc.nat(263), text: bytes }), {
    selector: (text) => text.language,
    maxLength: 3,
  })
  const leaves = {
    byte: fc.nat(255),
    char: fc.integer({ min: -128, max: 127 }),
    word: fc.nat(65535),
    short: fc.integer({ min: -32768, max: 32767 }),
    dword: u32,
    int: fc.integer(),
    dword64: fc.bigInt(0n, 2n ** 64n - 1n),
    int64: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    float,
    double: usual ? fc.double(finite) : fc.oneof(fc.double(), fc.constant('nan(0xfff8000000000001)')),
    cexostring: bytes,
    resref: usual ? fc.stringMatching(/^\w{0,16}$/) : bytes,
    cexolocstring: fc.record({ strref: u32, texts }),
    void: bytes,
    ...(!usual && { orientation: fc.tuple(float, float, float, float), vector: fc.tuple(float, float, float) }),
    ...(!usual && { strref: u32 }),
  }
  const label = plainLabels ? plainLabel : fc.oneof(plainLabel, oddLabel)
  const structs = (depth) => {
    const child = depth > 0 && structs(depth - 1)
    const kinds = Object.entries(leaves).map(([type, value]) => [type, value, 1])
    if (child) kinds.push(['struct', child, 2], ['list', fc.array(child, { maxLength: 3 }), 4])
    const one = fc.oneof(
      ...kinds.map(([type, value, weight]) => ({ weight, arbitrary: fc.tuple(label, fc.constant(type), value) })),
    )
    const unique = { selector: ([name]) => name, maxLength: 6 }
    const fields = plainLabels ? fc.uniqueArray(one, unique) : fc.array(one, { maxLength: 6 })
    return fc.tuple(u32, fields).map(([id, all]) => struct(id, ...all.map((each) => field(...each))))
  }
  const fileType = usual ? fc.constant('UTI ') : fc.constantFrom('UTI ', 'G2DA', '    ', '\xff\xff\xff\xff', 'a&" ')
  const version = usual ? fc.constant('V3.2') : fc.constantFrom('V3.2', 'V3.3')
  return fc.tuple(fileType, version, structs(3)).map(([fileType, version, root]) => ({ fileType, version, root }))
}

/** A few overwritten, inserted or deleted bytes, or an early end. */
export function damage(byte = fc.nat(255)) {
  const edit = fc.tuple(fc.constantFrom('set', 'set', 'insert', 'delete', 'delete', 'end'), fc.nat(1e6), byte)
  return fc.array(edit, { minLength: 1, maxLength: 2 }).map((edits) => (original) => {
    const result = [...original]
    for (const [kind, place, value] of edits) {
      const at = Math.imul(place, 7919) >>> 0
      const removed = kind === 'insert' ? 0 : kind === 'end' ? result.length : 1
      result.splice(at % (result.length + 1), removed, ...(kind === 'set' || kind === 'insert' ? [value] : []))
    }
    return Buffer.from(result)
  })
}
