import { param } from 'fastify-param'
import { expect, test } from 'vitest'

async function read(as, content) {
  const result = await param.new('v', param.types.file({ as })).parse({ v: new File([content], 'a') })
  return result.ok ? result.value : `${result.errors[0].code}: ${result.errors[0].message}`
}

test.each([
  ['text', 'a\r\nb\rc\0', /^encoding.*line 3 has a NUL/],
  ['lines', Buffer.from('\ufeffa\n\0', 'utf16le'), /^encoding.*line 2 has a NUL/],
  ['json', Buffer.from('{}', 'utf16le'), /^encoding.*line 1 has a NUL.*UTF-8/],
  ['json', '```json\n{}\n```', /line 1, column 1: .*Markdown/],
  ['yaml', '```yaml\na: 1\n```', /line 1, column 1: .*Markdown/],
  ['yaml', 'Here it is\n~~~\na: 1', /line 2, column 1: .*Markdown/],
  ['yaml', 'a: |\n  text\n```\n', /line 3, column 1: .*Markdown/],
  ['yaml', 'a:\n\u00a0\u00a0b: 1', /line 2, column 1: .*U\+00A0/],
  ['yaml', 'a: |\n\u3000text', /line 2, column 1: .*U\+3000/],
  ['yaml', 'a: 1\n \u00a0b: 2', /line 2, column 2: .*U\+00A0/],
  ['yaml', 'a:\u00a01', /line 1, column 3: .*U\+00A0/],
  ['yaml', '- a:\u00a01', /line 1, column 5: .*U\+00A0/],
  ['yaml', 'a:\n  -\u00a0x', /line 2, column 4: .*U\+00A0/],
  ['yaml', 'port: 80\u202f', /line 1, column 9: .*U\+202F/],
])('a %s file is refused with its cause: %#', async (as, content, cause) => {
  expect(await read(as, content)).toMatch(cause)
})

test('YAML keeps special spaces and fences that are text', async () => {
  const text = '# \u00a0\na: 10\u00a0km\nb: "\u00a01"\nc: |\n  ```\n  \u00a0x\nd: Note:\u00a0y\n'
  expect(await read('yaml', text)).toEqual({
    a: '10\u00a0km',
    b: '\u00a01',
    c: '```\n\u00a0x\n',
    d: 'Note:\u00a0y',
  })
})
