import fc from 'fast-check'
import { expect, test } from 'vitest'
import { decoderFor } from '../../src/wire/charset.js'
import { BARE } from '../../src/wire/entry.js'
import { readPairs } from '../../src/wire/urlencoded.js'
import { SEEDED } from '../support/arbitraries.js'

const asText = (entries) => entries.map(([key, value]) => [key, value === BARE ? '' : value])

test('pairs are read as URLSearchParams reads them, whatever keys came before', () => {
  const piece = fc.constantFrom('a', 'ab', 'a%5B0%5D', '%3D', '%26', '+', '=', '=', '&', '&', 'k'.repeat(101))
  const text = fc.array(piece, { maxLength: 14 }).map((pieces) => pieces.join(''))
  fc.assert(
    fc.property(text, (sent) => {
      expect(asText(readPairs(sent, 100))).toEqual([...new URLSearchParams(sent)])
    }),
    { ...SEEDED, numRuns: 2000 },
  )
})

test('a key without "=" is not taken for the same key with one', () => {
  readPairs('a=1&b=2', 10)
  expect(readPairs('a&b=&a=', 10)).toEqual([
    ['a', BARE],
    ['b', ''],
    ['a', ''],
  ])
})

test('a key that was read in one charset is read afresh in another', () => {
  const latin = decoderFor('windows-1252')
  const keys = [undefined, latin, undefined].map((decode) => readPairs('%C3%A9=1', 10, decode)[0][0])
  expect(keys).toEqual(['é', 'Ã©', 'é'])
})

test('more keys than are kept are all read, twice over', () => {
  const pairs = Array.from({ length: 5000 }, (_, at) => [`k${at}`, String(at)])
  const text = new URLSearchParams(pairs).toString()
  expect([readPairs(text, 5000), readPairs(text, 5000)]).toEqual([pairs, pairs])
})
