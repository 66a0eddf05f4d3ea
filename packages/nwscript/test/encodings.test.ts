import { getEncoding } from '@modbuild/io'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { decodeNcs } from '../src/ncs/decode.ts'
import { compile, problems } from './rig.ts'

const script = (text, before = '') => `${before}void main() { PrintString("${text}"); }`
/** Gives the UTF-8 bytes of a text, one in each character, so that it can be mixed with other bytes. */
const utf8 = (text) => Buffer.from(text).toString('latin1')
const page = (text, encoding) => getEncoding(encoding).encode(text).toString('latin1')

function read(source, reading) {
  const result = compile(Buffer.isBuffer(source) ? source : Buffer.from(source, 'latin1'), { reading })
  const text = result.ncs && decodeNcs(result.ncs).find(({ args }) => typeof args[0] === 'string').args[0]
  return [text, ...problems(result)]
}

const [WARNED, REFUSED] = ['1 encoding?', '1 unmappable']

test.each([
  ['UTF-8', utf8(script('café')), [utf8('café'), WARNED], ['café']],
  ['UTF-8 with a mark', utf8(script('café', '\ufeff')), [utf8('café'), WARNED], ['café']],
  ['UTF-8 in a raw string', utf8('void main() { PrintString(r"é""\\"); }'), [utf8('é"\\'), WARNED], ['é"\\']],
  ['UTF-8 beside escapes', utf8(script('é\\n\\xC3\\xA9')), [utf8('é\né'), WARNED], [`é\n${utf8('é')}`]],
  ['UTF-8 only in a comment', utf8(script('a', '/* é → */')), ['a'], ['a']],
  ['UTF-8 that the code page lacks', utf8(script('→')), [utf8('→'), WARNED], [undefined, REFUSED]],
  ['a colour code saved as UTF-8', utf8(script('<cÿ  >')), [utf8('<cÿ  >'), WARNED], ['<cÿ  >']],
  ['a colour code that looks like UTF-8', script('<cÃ¿ >'), ['<cÃ¿ >'], ['<cÃ¿ >']],
  ['the code page', script('«\xa0café\xa0»'), ['«\xa0café\xa0»'], ['«\xa0café\xa0»']],
  ['the code page with a UTF-8 comment', script('é', utf8('\ufeff/* é */')), ['é'], ['é']],
  ['both in one string', script(`é ${utf8('ü')}`), [`é ${utf8('ü')}`, WARNED], ['é ü', WARNED]],
  ['UTF-16', Buffer.from(script('café', '\ufeff'), 'utf16le'), ['café'], ['café']],
  ['UTF-16 without a mark', Buffer.from(script('café'), 'utf16le').swap16(), ['café'], ['café']],
])('%s', (_name, source, asItIs, converted) => {
  expect(read(source)).toEqual(asItIs)
  expect(read(source, { convertsUtf8: true })).toEqual(converted)
})

test('text outside ASCII is pointed out in code, unless it is a space', () => {
  const found = (source, reading) => problems(compile(source, { reading }))
  expect(found(utf8('d2(–5);'))).toEqual(['1 stray-character?'])
  expect(found(`d2(\xa05${utf8('\xa0')});`)).toEqual([])
  const joined = Buffer.concat([Buffer.from('\ufeffint n;\n', 'utf16le'), Buffer.from('void main() {}')])
  expect(found(joined, { encoding: 'utf-8' })).toEqual(['2 stray-character?'])
})

test('a mod in UTF-8 is warned of a code page instead', () => {
  expect(read(utf8(script('café')), { encoding: 'utf-8' })).toEqual([utf8('café')])
  expect(read(script('café'), { encoding: 'utf-8' })).toEqual(['café', WARNED])
})

test.each([
  ['windows-1250', 'aąłŻč '],
  ['windows-1251', 'aЖёяЕ '],
  ['cp932', 'a表ソ日 '],
])('converted text equals that text in %s', (encoding, letters) => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...letters) }), (text) => {
      const converted = read(utf8(script(`${text}\\n`)), { encoding, convertsUtf8: true })
      expect(converted).toEqual([page(`${text}\n`, encoding)])
    }),
    { seed: 1, numRuns: 60 },
  )
})
