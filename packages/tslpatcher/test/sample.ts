// A made-up KotOR, and a mod for it that uses every kind of patch and token.
import { bufferSource, readErf, readErfMember, writeRim } from '@modbuild/archives'
import { gameProfile } from '@modbuild/games'
import { convertGff } from '@modbuild/gff'
import { writeSoundSet, writeTlk } from '@modbuild/tlk'
import { tableOptions, writeTable } from '@modbuild/twoda'

const kotor = gameProfile('kotor')
const field = (type) => (value) => ({ type, value })
const [word, dword, text, list, local] = ['word', 'dword', 'cexostring', 'list', 'cexolocstring'].map(field)
const json = (type, fields) => JSON.stringify({ __data_type: type, ...fields })
const gff = (type, fields) => convertGff(Buffer.from(json(type, fields)), 'a.gff.json', 'a.gff', { game: 'kotor' })

export function table(columns, ...rows) {
  const all = rows.map((cells, index) => ({ label: String(index), cells }))
  return writeTable({ columns: columns.map((name) => ({ name })), rows: all }, tableOptions('a.2da', { game: 'kotor' }))
}

export const talkTable = (...texts) =>
  writeTlk({
    version: 'V3.0',
    language: 0,
    entries: texts.map((each, id) => ({ id, text: each, sound: id === 2 && each ? 'growl' : undefined })),
  })

const soundSet = (strref) => writeSoundSet({ layout: 'kotor', sounds: Array(40).fill({ sound: '', strref }) })

function rim(files) {
  const pieces = []
  const resources = Object.entries(files).map(([name, bytes]) => ({ name, size: bytes.length, bytes }))
  writeRim(resources, kotor, { write: (bytes) => pieces.push(bytes), copy: ({ bytes }) => pieces.push(bytes) })
  return Buffer.concat(pieces)
}

export function membersOf(bytes) {
  const source = bufferSource(bytes, 'archive')
  return new Map(readErf(source, kotor).members.map((member) => [member.name, readErfMember(source, member)]))
}

const creature = (tag) =>
  gff('UTC ', {
    Tag: text(tag),
    Appearance_Type: word(0),
    FirstName: local({ id: 1 }),
    ChallengeRating: { type: 'float', value: 1 },
    FeatList: list([{ __struct_id: 1, Feat: word(3) }]),
  })
const link = (index) => ({ __struct_id: 0, Index: dword(index) })
const line = (said, links) => ({ __struct_id: 0, Text: local({ 0: said }), ...links })
const dialog = (...more) =>
  gff('DLG ', {
    EntryList: list(['Halt.', ...more].map((said) => line(said, { RepliesList: list([link(0)]) }))),
    ReplyList: list(['Bye.', ...more].map((said) => line(said, { EntriesList: list([]) }))),
    StartingList: list([link(0)]),
  })
const APPEARANCE = [
  ['label', 'race', 'normalhead', 'name'],
  ['Human', 'P_Human', '0', '1'],
  ['Wookiee', 'N_Wook', '', '2'],
]
const HEADS = [
  ['head', 'owner', 'rank'],
  ['h_one', '0', '4'],
]
const MODULES = {
  'modules/cantina.rim': rim({ 'module.ifo': gff('IFO ', { Mod_Tag: text('cantina') }) }),
  'modules/cantina_s.rim': rim({ 'guard.utc': creature('cantina_guard') }),
  'modules/docks.rim': rim({ 'module.ifo': gff('IFO ', { Mod_Tag: text('docks') }) }),
  'modules/docks_s.rim': rim({ 'guard.utc': creature('docks_guard') }),
}

const inFolder = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`${folder}/${name}`, bytes]))

/** This is what the mod is built against. */
export const DATA = inFolder('data', {
  'appearance.2da': table(...APPEARANCE),
  'heads.2da': table(...HEADS),
  'guard.dlg': dialog(),
  'guard.ssf': soundSet(1),
  ...MODULES,
})

/** Another mod has added two strings, two rows and two lines to this game. */
export const GAME = inFolder('game', {
  'swkotor.exe': '',
  'swkotor.ini': '',
  'chitin.key': '',
  'dialog.tlk': talkTable('Bad StrRef', 'Human', 'Wookiee', 'Theirs', 'Theirs too'),
  'Override/appearance.2da': table(...APPEARANCE, ['Their_A', 'a', '', '3'], ['Their_B', 'b', '', '4']),
  'Override/guard.ssf': soundSet(4),
  'Override/guard.dlg': dialog('Theirs'),
  ...MODULES,
})

export const CONFIG =
  'game: kotor\ngameData: data\ntargets:\n  mod: { format: tslpatcher, out: my_mod/, sources: src, installer: { create: bobs_home.mod } }\n'

export const MOD = {
  'modbuild.yaml': CONFIG,
  'src/dialog.tlk.yaml':
    'entries:\n  2: Wookiee!\n  bob: Bob the Café owner\n  hello: { text: "Hello.\\nSit down.", sound: bob_hello }\n',
  'src/appearance.2da.patch.csv':
    'row,copy-of,label,race,normalhead,name,glow (new)\nWookiee,,,****,,,1\nbob,1,Bob,,heads.2da:bob_head,tlk:bob,\nann,,Ann,P_Ann,,,appearance.2da:ann\n',
  'src/heads.2da.patch.yaml': 'bob_head: { head: h_bob, owner: appearance.2da:bob, rank: high() }\n',
  'src/mine.2da.csv': 'row,label,name\n0,first,tlk:hello\n1,second,1\n',
  'src/bob.utc.json': json('UTC ', {
    Appearance_Type: word('appearance.2da:bob'),
    FirstName: local({ id: 'tlk:bob' }),
  }),
  'src/bob.ssf.yaml': 'sounds:\n  BattleCry1: { strref: tlk:hello }\n  Death: { strref: 1 }\n',
  'src/guard.ssf.patch.yaml': 'sounds:\n  Death: { strref: tlk:bob }\n  Pain1: { strref: 2 }\n',
  'src/cantina.mod/guard.utc.patch.yaml': `Appearance_Type: appearance.2da:ann
Tag: "007"
FirstName.id: tlk:bob
FirstName.0: Café
ChallengeRating: 2.5
Spot (vector): 1 2.5 -3
FeatList (add):
  - { __struct_id: 1, Feat (word): heads.2da:bob_head }
`,
  'src/docks.mod/guard.utc.patch.yaml': 'Tag: 12\n',
  'src/bobs_home.mod/module.ifo.json': json('IFO ', { Mod_Tag: text('home') }),
  'src/guard.dlg.patch.yaml': `EntryList (add):
  - { Text (cexolocstring): { id: tlk:hello }, RepliesList (list): [{ Index (dword): 1 }, { Index (dword): 0 }] }
ReplyList (add):
  - { Text (cexolocstring): Again., EntriesList (list): [{ Index (dword): 1 }] }
StartingList[0].Index: 1
`,
  'src/inc_bob.nss':
    '#include "modbuild_names"\nconst int LESS = -1, MORE = 1;\nconst int NAME = (STRREF_BOB-LESS) - MORE;\nint BobsName() { return 2 * NAME / 2; }\nint Two() { return 2; }\n',
  'src/docks.mod/k_bob.nss':
    '#include "inc_bob"\nint StartingConditional() { return BobsName() * 100 + APPEARANCE_BOB; }\n',
  'src/cantina.mod/k_bob.nss': '#include "modbuild_names"\nint StartingConditional() { return HEADS_BOB_HEAD; }\n',
  'src/k_plain.nss': '#include "inc_bob"\nint StartingConditional() { return Two(); }\n',
  'src/streamwaves/m01/bob_hello.lip': 'lips',
}
