import { readdirSync, readFileSync } from 'node:fs'
import { Ajv } from 'ajv'
import { describe, expect, test } from 'vitest'
import { gamesPlugin } from '../src/plugin.ts'
import { ALL_GFF_EXTENSIONS, GAME_IDS, gameProfile } from '../src/profile.ts'
import { checkResourceName } from '../src/resource-name.ts'

const schemas = new URL('../../../schemas/', import.meta.url)
const readJson = (path) => JSON.parse(readFileSync(new URL(path, schemas), 'utf8'))

describe('profiles', () => {
  const validate = new Ajv().compile(readJson('game.schema.json'))

  test.each(readdirSync(new URL('games/', schemas)))('%s fits the schema', (name) => {
    validate(readJson(`games/${name}`))
    expect(validate.errors).toBeNull()
  })

  test('the config schema offers exactly the games that have a profile', () => {
    expect(readJson('config.schema.json').properties.game.enum).toEqual(GAME_IDS)
  })

  test.each(GAME_IDS)('%s is complete, and its type ids map both ways', (id) => {
    const profile = gameProfile(id)
    expect(profile).toMatchObject({ id, nameLimit: expect.any(Number), defaultEncoding: expect.any(String) })
    expect(profile.resourceTypes.size).toBe(profile.extensions.size)
    expect([...profile.gffExtensions].filter((extension) => !ALL_GFF_EXTENSIONS.has(extension))).toEqual([])
  })

  test('ids that collide between games follow the game', () => {
    expect(gameProfile('nwn-ee').extensions.get(2072)).toBe('mtr')
    expect(gameProfile('witcher').extensions.get(2072)).toBe('ttf')
    expect(gameProfile('nwn').extensions.get(2072)).toBeUndefined()
    expect(gameProfile('kotor2').resourceTypes.get('mdx')).toBe(3008)
  })

  test('Jade Empire displaces inherited entries by extension and by id', () => {
    const { resourceTypes, extensions, gffExtensions } = gameProfile('jade')
    expect([resourceTypes.get('mdx'), resourceTypes.get('sav'), extensions.get(2026)]).toEqual([3016, 2023, 'cre'])
    expect([resourceTypes.has('git'), gffExtensions.has('git'), extensions.has(3008)]).toEqual([false, false, false])
  })

  test('each game has its own kind of tables, sound sets and module variables', () => {
    const having = (isSo) => GAME_IDS.filter((id) => isSo(gameProfile(id))).join(' ')
    expect(having(({ features }) => features.binaryTables)).toBe('kotor kotor2 jade')
    expect(having(({ features }) => features.moduleVariables)).toBe('nwn-ee nwn nwn2')
    expect(having(({ tlkVersion }) => tlkVersion === 'V4.0')).toBe('jade')
    expect(having(({ soundSetLayout }) => soundSetLayout === 'kotor')).toBe('kotor kotor2')
    expect(having(({ soundSetLayout }) => soundSetLayout === 'nwn2')).toBe('nwn2')
    expect(having(({ languageNames }) => languageNames.polish === 5)).toBe('nwn-ee nwn nwn2 kotor kotor2 jade')
    expect(having(({ languageNames }) => languageNames.korean === 128)).toBe('nwn-ee nwn nwn2 kotor kotor2')
  })

  test('languages have their encodings', () => {
    expect(gameProfile('nwn-ee').languageEncodings.get(5)).toBe('windows-1250')
    expect(gameProfile('nwn2').languageEncodings.get(0)).toBe('utf-8')
    expect(gameProfile('dragonage2').languageEncodings.get(2)).toBe('windows-1251')
  })
})

describe('resource names', () => {
  const check = (name, game = 'nwn-ee') => gamesPlugin().checkName(name, { game })

  test.each(['sixteen_letters_.nss', '0.2da', 'a-b (old).tga', 'tür.utd', 'a.b.nss'])('%s passes', (name) => {
    expect(check(name)).toBeUndefined()
  })

  test.each([
    ['seventeen_letters.nss', 'name/too-long'],
    ['readme.md', 'name/unknown-type'],
    ['license', 'name/unknown-type'],
    ['x.constructor', 'name/unknown-type'],
    ['.nss', 'name/empty'],
    ['a:b.nss', 'name/bad-character'],
    ['дверь.utd', 'name/bad-character'],
  ])('%s is refused as %s', (name, code) => {
    expect(check(name)).toMatchObject({ code })
  })

  test.each([
    ['door.mld', '"door.mdl"'],
    ['goblin.uct.json', '"goblin.utc.json"'],
    ['goblin.utc.jsno', '"goblin.utc.json"'],
    ['goblin.json', '"goblin.utc.json"'],
    ['notes.docx', 'exclude it'],
  ])('the hint for %s has %s', (name, words) => {
    expect(check(name).hint).toContain(words)
  })

  test("the limit is the game's", () => {
    expect(check(`${'a'.repeat(32)}.nss`, 'nwn2')).toBeUndefined()
    expect(check(`${'a'.repeat(28)}.mmh`, 'dragonage')).toBeUndefined()
    expect(checkResourceName(`${'a'.repeat(29)}.mmh`, gameProfile('dragonage')).message).toContain('33 characters')
  })
})
