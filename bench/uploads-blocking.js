// The longest that one upload within the default limits holds the event loop. Arguments choose cases by a word of their names.
// SHARE=0.125 makes each file an eighth of its limit.
import { gzipSync } from 'node:zlib'
import { median, printTable, spread } from './figures.js'
import { BOUNDARY, fileForm, withServer } from './uploads-client.js'

const ROUNDS = Number(process.env.ROUNDS ?? 3)
const SHARE = Number(process.env.SHARE ?? 1)
const FILE = Math.floor(25 * 2 ** 20 * SHARE) - 100
const YAML = Math.floor(2 ** 20 * SHARE) - 100
const BOUND = 100

const filled = (size, unit) => unit.repeat(size / Buffer.byteLength(unit))
const numbered = (size, make) => {
  const items = []
  for (let length = 0; length < size - 100; length += items.at(-1).length) items.push(make(items.length))
  return items.join('')
}
const file = (...chunks) => fileForm(chunks)
const part = (headers, content) =>
  `--${BOUNDARY}\r\nContent-Disposition: form-data; ${headers}\r\n\r\n${content}\r\n`
const form = (parts) => [parts, `--${BOUNDARY}--`]
const encoded = (encoding, unit) =>
  form(part(`name="f"; filename="a"\r\nContent-Transfer-Encoding: ${encoding}`, filled(FILE, unit)))
const zipEntry = Buffer.concat([Buffer.from('PK\x03\x04\x14'), Buffer.alloc(21), Buffer.from('\x01\0\0\0a')])

const CASES = [
  ['multipart: 10,000 fields', '/memory', () => form(part('name="x"', 'a').repeat(10_000))],
  [
    'multipart: 10,000 untouched files',
    '/memory',
    () => form(part('name="f"; filename=""', '').repeat(10_000)),
  ],
  [
    'multipart: 10,000 charsets',
    '/memory',
    () =>
      form(
        Array.from({ length: 10_000 }, (_, at) =>
          part(`name="x"\r\nContent-Type: a/b; charset=c${at}`, ''),
        ).join(''),
      ),
  ],
  [
    'multipart: headers of 8 KB',
    '/memory',
    () => form(part(`name="${`\\"${' '.repeat(8000)}`}x"`, '').repeat(250)),
  ],
  ['multipart: near boundaries', '/memory', () => file(filled(FILE, `\r\n--${BOUNDARY.slice(0, -1)}`))],
  ['multipart: base64', '/memory', () => encoded('base64', 'A ')],
  ['multipart: quoted-printable', '/memory', () => encoded('quoted-printable', '=41')],
  ['file type: zip entries', '/typed', () => file(Buffer.alloc(FILE, zipEntry))],
  ['file type: gzip of zeros', '/typed', () => file(gzipSync(Buffer.alloc(2 ** 28)))],
  ['text: not ASCII', '/text', () => file(filled(FILE, '日本語 é\r\n'))],
  ['text: one wide character', '/text', () => file('日', filled(FILE, 'a'))],
  ['text: line ends', '/text', () => file(filled(FILE, '\r'))],
  [
    'lines: of 40 characters',
    '/lines',
    () => file(numbered(FILE, (at) => `${String(at).padEnd(39, 'x')}\n`)),
  ],
  ['lines: empty', '/lines', () => file(filled(FILE, '\n'))],
  [
    'json: records',
    '/json',
    () =>
      file(
        '[',
        numbered(FILE, (at) => `{"id":${at},"name":"item ${at}","tags":["a"]},`),
        '0]',
      ),
  ],
  ['json: empty objects', '/json', () => file('[', filled(FILE, '{},'), '0]')],
  ['json: zeros', '/json', () => file('[', filled(FILE, '0,'), '0]')],
  [
    'json: one object',
    '/json',
    () =>
      file(
        '{',
        numbered(FILE, (at) => `"k${at}":0,`),
        '"":0}',
      ),
  ],
  ['json: one string', '/json', () => file('"', filled(FILE, '\\n'), '"')],
  ['json: one number', '/json', () => file('0.', filled(FILE, '0'))],
  ['json: a mistake at the end', '/json', () => file(filled(FILE, '\n'), 'x')],
  ['yaml: records', '/yaml', () => file(numbered(YAML, (at) => `- id: ${at}\n  tags: [a, b]\n`))],
  ['yaml: one flow list', '/yaml', () => file('[', filled(YAML, '1,'), ']')],
  ['yaml: one map', '/yaml', () => file(numbered(YAML, (at) => `k${at}:\n`))],
  ['yaml: aliases', '/yaml', () => file('- &a [', filled(YAML - 600, '1,'), ']\n', '- *a\n'.repeat(100))],
  ['yaml: blank lines', '/yaml', () => file('a:', filled(YAML, '\n'), ' b')],
  ['yaml: comments', '/yaml', () => file('a:\n  b: 1\n', filled(YAML, '#\n'), 'c: 1')],
  ['yaml: one text', '/yaml', () => file('|\n', filled(YAML, ' a\n'))],
  ['yaml: one text of blank lines', '/yaml', () => file('|\n a', filled(YAML, '\n'), ' a')],
  ['yaml: one quoted text', '/yaml', () => file('"', filled(YAML, 'a\n'), '"')],
  ['yaml: one number', '/yaml', () => file(filled(YAML, '9'))],
  ['yaml: base 60', '/yaml', () => file('%YAML 1.1\n---\n1', filled(YAML, ':1'))],
  ['yaml: mistakes', '/yaml', () => file(filled(YAML, ']'))],
  ['yaml: documents', '/yaml', () => file(filled(YAML, '---\n'))],
]

function stallsOf(contender, path, chunks) {
  return withServer(contender, async (post, figures) => {
    // The first request loads the libraries.
    await post(path, file('1'))
    const stalls = []
    let status
    for (let round = 0; round < ROUNDS; round++) {
      await figures()
      status = (await post(path, chunks)).status
      stalls.push((await figures()).stall)
    }
    return { status, stalls }
  })
}

const words = process.argv.slice(2)
const rows = []
for (const [name, path, make] of CASES) {
  if (words.length > 0 && !words.some((word) => name.includes(word))) continue
  const chunks = make()
  const { status, stalls } = await stallsOf('fastify-param', path, chunks)
  // Stock Fastify takes no uploads, so a long stall is set beside a handler that parses the file in one call.
  const isCompared = median(stalls) > BOUND && path !== '/typed'
  const usual = isCompared ? spread((await stallsOf('@fastify/multipart', path, chunks)).stalls) : ''
  rows.push([name, status, spread(stalls), usual])
}
printTable('Longest stall of the event loop, ms', ['upload', 'status', 'stall', '@fastify/multipart'], rows)
process.exit()
