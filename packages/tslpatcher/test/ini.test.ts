import { DiagnosticList, isInputError } from '@modbuild/contract'
import { project } from '@modbuild/tools/rig'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { checkVariant } from '../src/check.ts'
import { readVariants } from '../src/folder.ts'
import { importVariant } from '../src/import/project.ts'
import { writeInstructions } from '../src/instructions/write.ts'
import { DATA, table, talkTable } from './sample.ts'

const OPTIONS = { game: 'kotor' }
const SEEDED = { seed: 2003, numRuns: 100 }

function read(ini, files = {}) {
  const all = { 'changes.ini': ini, ...files }
  const folder = (path) => all[path] && { path, size: all[path].length, read: () => Buffer.from(all[path]) }
  const findings = new DiagnosticList()
  const [variant] = readVariants(folder, OPTIONS, findings)
  if (variant) checkVariant(variant, OPTIONS, findings)
  return { variant, found: findings.all.map(({ code, line }) => `${line} ${code}`) }
}

test.each([
  ['[2DAList]\nTable0=a.2da', '2 installer/missing-section'],
  ['[InstallList]\nf=override\n[f]\nFile0=a.tga', '4 installer/missing-file'],
  ['[InstallList]\nf=..\\out\n[f]\nFile0=a.2da', '2 installer/bad-path'],
  ['[InstallList]\nf=overide\n[f]\nFile0=a.2da', '4 installer/unknown-folder'],
  ['[2DAList]\nTable0=a.2da\n[a.2da]\nAddRow0=r\n[r]\nname=StrRef1', '6 installer/undefined-token'],
  ['[2DAList]\nTable0=a.2da\n[a.2da]\nChangeRow0=r\n[r]\nname=1', '5 installer/missing-key'],
  ['[GFFList]\nFile0=a.2da\n[a.2da]\nAddField0=f\n[f]\nFieldType=Byte\nLabel=A\nValue=300', '8 installer/bad-value'],
  ['[GFFList]\nFile0=a.2da\n[a.2da]\nAddField0=f\n[f]\nFieldType=Struct\nAddField0=f', '7 installer/too-deep'],
  ['[TLKList]\nStrRef0=1', '2 installer/bad-value'],
  ['[TLKList]\n[forgotten]\na=1', '2 installer/unused-section'],
])('%j is at fault', (ini, finding) => {
  expect(read(ini, { 'a.2da': 'x', 'append.tlk': talkTable('one') }).found).toEqual([finding])
})

const word = fc.stringMatching(/^[a-k]{1,3}$/)
const value = fc.stringMatching(/^([!-~]([ -~é]{0,8}[!-~])?)?$/)
const entries = fc.uniqueArray(fc.record({ key: word, value }), { selector: ({ key }) => key, maxLength: 3 })
const file = {
  source: word.map((stem) => `${stem}.x`),
  name: word.map((stem) => `${stem}.x`),
  destination: fc.constantFrom('override', 'modules/a.mod', ''),
  replaces: fc.boolean(),
}
const { field } = fc.letrec((tie) => ({
  field: fc.record({
    kind: fc.constant('add'),
    type: fc.constantFrom('struct', 'list'),
    path: word,
    label: word,
    values: fc.constant([]),
    steps: fc.oneof({ maxDepth: 2 }, fc.constant([]), fc.array(tie('field'), { maxLength: 2 })),
  }),
}))
const row = fc.record({ kind: fc.constant('AddRow'), cells: entries, stores: fc.constant([]) })
const listOf = (more) => fc.array(fc.record({ ...file, ...more }), { maxLength: 3 })
const instructions = fc.record({
  settings: entries,
  copies: listOf({ destination: fc.constant('lips') }),
  tables: listOf({ steps: fc.array(row, { maxLength: 2 }) }),
  structures: listOf({ steps: fc.array(field, { maxLength: 2 }) }),
})
const written = (given) =>
  writeInstructions({ strings: [], scripts: [], soundSets: [], ...given }, undefined, DiagnosticList.throwing())

test('what is written is read back, however many files share a name', () => {
  const check = (given) => void expect(read(written(given)).variant.instructions).toMatchObject(given)
  fc.assert(fc.property(instructions, check), SEEDED)
})

test('a file that is cut short or damaged gives findings, and never a crash', () => {
  const check = (given, end, at, byte) => {
    const whole = written(given)
    const damaged = whole.subarray(0, 1 + (end % whole.length))
    damaged[at % damaged.length] = byte
    const { variant, found } = read(damaged)
    expect(variant !== undefined || found.length > 0).toBe(true)
    try {
      if (variant) importVariant(variant, () => undefined, OPTIONS)
    } catch (error) {
      expect(isInputError(error)).toBe(true)
    }
  }
  fc.assert(fc.property(instructions, fc.nat(), fc.nat(), fc.nat(255), check), SEEDED)
})

test('an installer that was written by hand becomes patches with names, and each loss is listed', () => {
  const ini = `[TLKList]\nStrRef7=0\n[2DAList]\nTable0=a.2da\n[GFFList]\nFile0=guard.dlg\n[CompileList]\nFile0=k.nss
[HACKList]\nFile0=k.nss\n[k.nss]
[a.2da]\nChangeRow0=change\nCopyRow0=copy\nChangeRow1=theirs
[change]\nLabelIndex=one\nname=2\n2DAMEMORY1=RowIndex
[copy]\nRowIndex=0\nlabel=Two Words\nExclusiveColumn=label\n2DAMEMORY2=RowLabel
[theirs]\nRowIndex=9\nname=1
[guard.dlg]\nAddField0=entry\nEntryList\\1\\Delay=2DAMEMORY2\nEntryList\\0\\Text(strref)=StrRef7
[entry]\nFieldType=Struct\nPath=EntryList\nTypeId=ListIndex\nAddField0=delay
[delay]\nFieldType=DWORD\nLabel=Delay\nValue=-1`
  const { variant } = read(ini, {
    'append.tlk': talkTable("It's me."),
    'a.2da': table(['label', 'name'], ['one', '1']),
    'guard.dlg': DATA['data/guard.dlg'],
    'k.nss': 'int n = #2DAMEMORY1# + #StrRef7#; string s = "#2DAMEMORY2#";',
  })
  const { sources, installer, losses } = importVariant(variant, () => undefined, OPTIONS)
  const text = (path) => `${sources.get(`override/${path}`)}`
  expect(text('a.2da.patch.yaml')).toBe('one:\n  name: 2\ntwo_words:\n  copy-of: 0\n  name: 2\n  label: Two Words\n')
  expect(text('guard.dlg.patch.yaml')).toBe(
    'EntryList[0].Text.id: tlk:its_me\nEntryList (add):\n  - __struct_id: 1\n    Delay (dword): a.2da:two_words\n',
  )
  expect(text('k.nss')).toContain('int n = 0 + STRREF_ITS_ME; string s = "" + IntToString(A_TWO_WORDS) + "";')
  expect(installer).toMatchObject({ keep: ['override/k.ncs'], exclusive: { 'a.2da': 'label' } })
  expect(losses.map(({ line }) => line)).toEqual([26, 10])
})

test('check takes an installer in place of a project, with each variant that it offers', () => {
  const mod = project({
    'TSLPatchData/namespaces.ini': '[Namespaces]\r\nNamespace1=lite\r\n[lite]\r\nDataPath=Lite\r\nIniName=Lite.ini\r\n',
    'TSLPatchData/lite/lite.ini': Buffer.from('\ufeff[GFFList]\r\nFile0=a.utc\r\n', 'utf16le'),
  })
  const diagnostics = [{ code: 'installer/missing-section', file: 'TSLPatchData/lite/lite.ini', line: 2 }]
  expect(mod.json('check')).toMatchObject({ status: 1, diagnostics })
})
