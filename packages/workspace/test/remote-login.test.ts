import { expect, test } from 'vitest'
import { remoteOptions } from '../src/remote-options.ts'

const basic = (login) => `Basic ${Buffer.from(login).toString('base64')}`
const optionsFor = (url, token) =>
  remoteOptions({ host: { buildId: '1' } }, { remoteCache: url }, { MODBUILD_CACHE_TOKEN: token })

test.each([
  ['', '', undefined],
  ['', 'abc', 'Bearer abc'],
  ['ann@', 'pä:ss/#', basic('ann:pä:ss/#')],
  ['ann%40example.org:p%C3%A4%2F100%@', '', basic('ann@example.org:pä/100%')],
  ['ann:own@', 'other', basic('ann:own')],
])('the login "%s" with the token "%s" becomes a header, and leaves the address', (login, token, authorization) => {
  expect(optionsFor(`https://${login}example.org:8080/@mods/a`, token)).toMatchObject({
    url: 'https://example.org:8080/@mods/a',
    authorization,
  })
})

test('a password that would pass for a port and a path is refused', () => {
  expect(() => optionsFor('https://ann:12/secret@example.org')).toThrow('in a password')
})
