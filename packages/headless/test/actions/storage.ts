import { expect, test } from 'vitest'
import { rowsOf } from '../../src/state/databases.ts'
import { game, NONE } from '../rig.ts'

function first(g, sql, holder = 0) {
  const query = g.SqlPrepareQueryObject(holder, sql)
  return g.SqlStep(query) ? g.SqlGetString(query, 0) : g.SqlGetError(query)
}

test.each([
  ['Int', -7, 'integer'],
  ['Float', 2, 'real'],
  ['String', "it's \xe9", 'text'],
  ['Vector', [1, 2.5, 3], 'blob'],
  ['Json', { value: [1n] }, 'text'],
])('SQL gives back a bound %s', (type, value, stored) => {
  const g = game()
  const query = g.SqlPrepareQueryCampaign('db', "SELECT @v AS v, typeof(@v), '@v'")
  g[`SqlBind${type}`](query, '@v', value)
  expect([g.SqlStep(query), g[`SqlGet${type}`](query, 0), g.SqlGetString(query, 1), g.SqlGetString(query, 2)]).toEqual([
    1,
    value,
    stored,
    '@v',
  ])
  expect([g.SqlStep(query), g.SqlGetColumnCount(query), g.SqlGetColumnName(query, 0)]).toEqual([0, 3, 'v'])
  g.SqlResetQuery(query, 1)
  expect([g.SqlStep(query), g.SqlGetString(query, 1)]).toEqual([1, 'null'])
})

test('each holder has its own database, which a fault does not harm and no other world sees', () => {
  const g = game()
  const ann = g.CreatePlayer('Ann')
  for (const sql of ['CREATE TABLE t (a UNIQUE)', 'INSERT INTO t VALUES (1.0)']) first(g, sql)
  expect(first(g, 'INSERT INTO t VALUES (1)')).toMatch(/UNIQUE/)
  const read = (...args) => first(args[1] ?? g, 'SELECT a FROM t', args[0])
  expect([read(0), read(ann), read(0, game())]).toEqual(['1.0', 'no such table: t', 'no such table: t'])
  expect(read(g.make('orc'))).toMatch(/only the module and players/)
  g.onScript(() => ['BEGIN', 'DELETE FROM t'].map((sql) => first(g, sql)))
  g.ExecuteScript('mark', 0)
  expect(read(0)).toBe('1.0')
  g.SqlDestroyDatabase(0)
  expect(read(0)).toBe('no such table: t')
})

test('SQL has no files, and has the time and dice of its world', () => {
  const g = game()
  for (const sql of ["/* */ ATTACH 'a.db' AS a", "vacuum main into 'a.db'"])
    expect(first(g, sql)).toBe('not authorized')
  g.Advance(90)
  expect(first(g, "WITH t AS (SELECT datetime('now')) SELECT * FROM t")).toBe('2025-01-01 00:01:30')
  expect(first(g, 'SELECT random()')).toBe(first(game(), 'SELECT random()'))
})

const COUNTING = 'WITH RECURSIVE c(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM c)'

test('a query without end is stopped, even if a view hides its recursion', () => {
  const g = game()
  first(g, `CREATE VIEW v AS ${COUNTING} SELECT x FROM c`)
  expect(() => rowsOf(g.world, 'object 0', 'SELECT count(*) FROM v', new Map(), 0.1)).toThrow(
    'stopped after 0.1 seconds',
  )
  expect(first(game(), 'SELECT floor(1.5)')).toBe('1.0')
})

test.each(['SELECT length(hex(zeroblob(200000000)))', 'SELECT randomblob(900000000)'])('%s stops the script', (sql) => {
  const g = game()
  expect(first(g, 'PRAGMA "hard_heap_limit" = 1')).toBe('not authorized')
  expect(() => first(g, sql)).toThrow('the limit of 256 MB')
})

test("SQL has the dice for its random bytes, and only SQLite's own functions", () => {
  expect(first(game(), 'SELECT hex(randomblob(8))')).toBe(first(game(), 'SELECT hex(randomblob(8))'))
  expect(first(game(), "SELECT reverse('ab')")).toBe('no such function: reverse')
})

test.each([
  ['Int', 3, 0],
  ['Float', 1.5, 0],
  ['String', 'a', ''],
  ['Vector', [1, 2, 3], [0, 0, 0]],
  ['Location', { area: 1 }, expect.objectContaining({ area: NONE })],
  ['Json', { value: true }, { value: null }],
])('a campaign keeps a %s for all, or for one player', (type, value, blank) => {
  const g = game()
  const ann = g.CreatePlayer('Ann')
  const read = () => [NONE, ann].map((player) => g[`GetCampaign${type}`]('DB', 'v', player))
  g[`SetCampaign${type}`]('db', 'v', value, ann)
  expect(read()).toEqual([blank, value])
  g[`SetCampaign${type}`]('db', 'v', value, NONE)
  g.DeleteCampaignVariable('db', 'v', ann)
  expect(read()).toEqual([value, blank])
  g.DestroyCampaignDatabase('db')
  expect(read()).toEqual([blank, blank])
})

const WAYS = {
  copied: (g, id, withState) => g.CopyObject(id, g.at(5), NONE, '', withState),
  'stored in a campaign': (g, id, withState) =>
    g.StoreCampaignObject('db', 'v', id, NONE, withState) &&
    g.RetrieveCampaignObject('db', 'v', g.at(5), NONE, NONE, withState),
  'stored by SQL': (g, id, withState) => {
    const query = g.SqlPrepareQueryObject(0, 'SELECT @v')
    g.SqlBindObject(query, '@v', id, withState)
    return g.SqlStep(query) && g.SqlGetObject(query, 0, g.at(5), NONE, withState)
  },
}

test.each(Object.keys(WAYS))('a creature that is %s has its changes and items, and its variables on request', (way) => {
  const g = game()
  const guard = g.make('guard')
  g.SetDeity(guard, 'Sun')
  const facts = (id) => [
    id === guard,
    g.GetDeity(id),
    g.GetTag(g.GetItemInSlot(4, id)),
    g.GetPosition(id)[0],
    g.GetLocalInt(id, 'rank'),
  ]
  expect([0, 1].map((withState) => facts(WAYS[way](g, guard, withState)))).toEqual([
    [false, 'Sun', 'sword', 5, 0],
    [false, 'Sun', 'sword', 5, 3],
  ])
})

test('a blueprint becomes JSON, and that an object', () => {
  const g = game()
  const template = g.TemplateToJson('sword', 2025)
  expect([
    g.JsonGetInt(g.JsonPointer(template, '/Cost/value')),
    g.GetName(g.JsonToObject(template, g.at(0), NONE)),
  ]).toEqual([90, 'Sword'])
  expect([
    g.TemplateToJson('none', 2025).value,
    g.JsonToObject(g.JsonParse('{"__data_type":"UTI ","a":1}'), g.at(0), NONE),
  ]).toEqual([null, NONE])
})

test('an object keeps its UUID until it is refreshed', () => {
  const g = game()
  const orc = g.make('orc')
  const uuid = g.GetObjectUUID(orc)
  expect([g.GetObjectUUID(orc), g.GetObjectByUUID(uuid)]).toEqual([uuid, orc])
  g.ForceRefreshObjectUUID(orc)
  expect(g.GetObjectByUUID(uuid)).toBe(NONE)
})

test('a window keeps its binds and data until it is replaced or destroyed', () => {
  const g = game()
  const ann = g.CreatePlayer('Ann')
  g.NuiCreateFromResRef(ann, 'layout', 'bank')
  const token = g.NuiCreate(ann, g.JsonObject(), 'bank')
  g.NuiSetBind(ann, token, 'sum', g.JsonInt(4))
  g.NuiSetBindWatch(ann, token, 'name', 1)
  g.NuiSetUserData(ann, token, g.JsonInt(5))
  expect([
    g.NuiFindWindow(ann, 'bank'),
    g.NuiGetNthWindow(ann, 1),
    g.NuiGetWindowId(ann, token),
    g.NuiGetNthBind(ann, token, 1, 0),
  ]).toEqual([token, 0, 'bank', 'name'])
  expect([g.NuiGetBind(ann, token, 'sum').value, g.NuiGetUserData(ann, token).value]).toEqual([4n, 5n])
  g.NuiDestroy(ann, token)
  expect([g.NuiFindWindow(ann, 'bank'), g.NuiCreate(0, g.JsonObject(), 'a')]).toEqual([0, 0])
})
