import { param } from 'fastify-param'
import { expect, test } from 'vitest'

function box(name, ...contents) {
  const content = contents.join('')
  return `\0\0${String.fromCharCode((content.length + 8) >> 8, (content.length + 8) & 255)}${name}${content}`
}

const track = (kind) => box('trak', box('tkhd'), box('mdia', box('mdhd'), box('hdlr', '\0'.repeat(8), kind)))
const mp4 = (...kinds) =>
  box('ftyp', 'isom\0\0\0\0') + box('mdat', 'x'.repeat(500)) + box('moov', ...kinds.map(track))
const WEBM = '\x1a\x45\xdf\xa3\x87\x42\x82\x84webm'
const PNG = `\x89PNG\r\n\x1a\n\0\0\0\x0dIHDR${'\0'.repeat(17)}`

const FILES = {
  heic: box('ftyp', 'heic\0\0\0\0mif1heic'),
  'general heic': box('ftyp', 'mif1\0\0\0\0mif1heic'),
  'general avif': box('ftyp', 'mif1\0\0\0\0mif1avif'),
  m4a: box('ftyp', 'M4A \0\0\0\0M4A mp42'),
  'mp4 sound': mp4('soun'),
  'mp4 film': mp4('soun', 'vide'),
  'webm sound': `${WEBM}\x86\x86A_OPUS`,
  'webm film': `${WEBM}\x86\x86A_OPUS\x86\x85V_VP8`,
  mkv: '\x1a\x45\xdf\xa3\x8b\x42\x82\x88matroska\x86\x8fV_MPEG4/ISO/AVC',
  avi: 'RIFF\0\x01\0\0AVI LIST',
  wav: 'RIFF\0\x01\0\0WAVEfmt ',
  ico: '\0\0\x01\0\x01\0\x10\x10',
  rar: 'Rar!\x1a\x07\0',
  png: `${PNG}\0\0\0\0IDAT`,
  apng: `${PNG}\0\0\0\x08acTL`,
}

async function refusal(wanted, file) {
  const result = await param.new('v', 'file').withCheckers(param.fileTypeIsOneOf(wanted)).parse({ v: file })
  return result.errors?.[0].message
}

test.each([
  ['heic', 'image/heic image/heif', 'image/avif'],
  ['general heic', 'image/heic image/heif', 'image/avif'],
  ['general avif', 'image/avif image/heif', 'image/heic'],
  ['m4a', 'audio/mp4 audio/x-m4a audio/*', 'video/*'],
  ['mp4 sound', 'audio/mp4 audio/* video/mp4', 'audio/webm'],
  ['mp4 film', 'video/mp4', 'audio/mp4 audio/*'],
  ['webm sound', 'audio/webm audio/* video/webm', 'audio/mp4'],
  ['webm film', 'video/webm', 'audio/webm audio/*'],
  ['mkv', 'video/x-matroska video/matroska', 'audio/x-matroska video/webm'],
  ['avi', 'video/x-msvideo video/avi video/vnd.avi', 'audio/*'],
  ['wav', 'audio/wav audio/x-wav audio/vnd.wave', 'video/avi'],
  ['ico', 'image/vnd.microsoft.icon image/x-icon', 'image/png'],
  ['rar', 'application/vnd.rar application/x-rar-compressed', 'application/zip'],
  ['png', 'image/png', 'image/apng'],
  ['apng', 'image/png image/apng', 'image/gif'],
])('%s is %s, but not %s', async (name, accepted, refused) => {
  const file = new File([Buffer.from(FILES[name], 'latin1'), Buffer.alloc(200)], 'upload')
  const taken = []
  for (const type of `${accepted} ${refused}`.split(' ')) if (!(await refusal(type, file))) taken.push(type)
  expect(taken.join(' ')).toBe(accepted)
})

test("another name of a format is not taken on the client's word", async () => {
  const type = 'application/vnd.rar'
  expect(await refusal(type, new File(['text'], 'a.rar', { type }))).toContain('text/plain')
})

test.each([
  '<svg/>',
  '<?xml version="1.0"?>\n<!-- by hand -->\n<!DOCTYPE svg [<!ENTITY a "b">]>\n<svg xmlns="x">',
])('an SVG is called an SVG: %#', async (text) => {
  const file = new File([text], 'logo.png', { type: 'image/png' })
  expect(await refusal('image/*', file)).toContain('its content is image/svg+xml')
  expect(await refusal('image/svg+xml', file)).toBeUndefined()
})
