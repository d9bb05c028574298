import { expect, test } from 'vitest'
import { decodeComponent, percentDecode } from '../../src/wire/percent.js'

const escaped = (...bytes) => bytes.map((byte) => `%${byte.toString(16).padStart(2, '0')}`).join('')

test('the short way decodes and refuses exactly what the byte decoder does', () => {
  const edges = [0, 0x25, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xff]
  const texts = Array.from({ length: 256 }, (_, lead) =>
    edges.flatMap((second) => edges.map((third) => escaped(lead, second, third))),
  ).flat()
  const cut = texts.flatMap((text) => [
    text,
    text.slice(0, 8),
    text.slice(0, 6),
    text.slice(0, 4),
    `${text.slice(0, 7)}g0`,
  ])
  expect(cut.filter((text) => decodeComponent(text) !== percentDecode(text))).toEqual([])
})
