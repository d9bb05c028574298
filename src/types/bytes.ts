import { Buffer } from 'node:buffer'
import { MISSING } from '../i18n/failure.js'
import { say } from '../i18n/message.js'
import { mismatch, ParamType } from './contract.js'

const BYTES = say('types.bytes')
const NOT_BASE64 = mismatch(BYTES)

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
    const text = lines.replaceAll(' ', '+')
    const decoded = Buffer.from(text, 'base64')
    // Buffer skips what it cannot read, so only text that it would write again is accepted.
    const padded = decoded.toString('base64')
    const canonical = /[-_]/.test(text) ? padded.replaceAll('+', '-').replaceAll('/', '_') : padded
    return text === canonical || text === canonical.replace(/={1,2}$/, '')
      ? new Uint8Array(decoded)
      : NOT_BASE64
  },
  format: (value) => Buffer.from(value).toString('base64url'),
  is: (value) => value instanceof Uint8Array,
})
