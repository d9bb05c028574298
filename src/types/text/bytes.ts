import { MISSING } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { fromBase64, toBase64, utf8Bytes, utf8Text } from '../../platform/node.js'
import { mismatch, ParamType } from '../contract.js'

const BYTES = say('types.bytes')
const NOT_BASE64 = mismatch(BYTES)

/** `replaceAll` would take over 100 ms for a megabyte of spaces. */
function withPluses(text: string): string {
  if (!text.includes(' ')) return text
  return utf8Text(utf8Bytes(text).map((byte) => (byte === 0x20 ? 0x2b : byte)))
}

/** Binary data, sent as base64 or base64url. */
export const bytes: ParamType<Uint8Array> = new ParamType<Uint8Array>({
  name: 'bytes',
  kind: 'bytes',
  description: BYTES,
  schema: { type: 'string' },
  samples: { valid: ['AQID'], invalid: ['a*b'] },
  read(raw) {
    // Tools wrap base64 in lines, and an unescaped plus arrives as a space: four of those are data.
    const lines = raw.replace(/[\r\n]/g, '')
    if (lines === '' || (lines.trim() === '' && !/^(?: {4})+$/.test(lines.slice(0, 4096)))) return MISSING
    const text = withPluses(lines)
    const decoded = fromBase64(text)
    // The decoder skips what it cannot read, so only text that would be written again is accepted.
    const written = toBase64(decoded, /[-_]/.test(text) ? 'base64url' : 'base64').replace(/={1,2}$/, '')
    const padded = written.padEnd(Math.ceil(written.length / 4) * 4, '=')
    return text === written || text === padded ? decoded : NOT_BASE64
  },
  format: (value) => toBase64(value, 'base64url'),
  is: (value) => value instanceof Uint8Array,
})
