import { Buffer } from 'node:buffer'

/** Undoes a Content-Transfer-Encoding, a chunk at a time. It gives nothing for bytes that break the encoding. */
export type TransferDecoder = (chunk: Buffer, isLast: boolean) => Buffer | undefined

function base64Decoder(): TransferDecoder {
  let rest = ''
  let isPadded = false
  return (chunk, isLast) => {
    const text = rest + chunk.toString('latin1').replace(/[ \t\r\n]+/g, '')
    const whole = isLast ? text : text.slice(0, text.length - (text.length % 4))
    rest = text.slice(whole.length)
    if (whole === '') return Buffer.alloc(0)
    // Buffer skips what it cannot read, so the text is tested first.
    if (isPadded || whole.length % 4 === 1 || !/^[A-Za-z0-9+/]+={0,2}$/.test(whole)) return undefined
    isPadded = whole.endsWith('=')
    return isPadded && whole.length % 4 !== 0 ? undefined : Buffer.from(whole, 'base64')
  }
}

/** An escape, a soft line break, or the start of either that the chunk cuts off. */
const ESCAPE = /=(?:([0-9A-Fa-f]{2})|[ \t]{0,76}\r?\n|((?:[0-9A-Fa-f]|[ \t]{0,76}\r?)$))/y

function quotedPrintableDecoder(): TransferDecoder {
  let rest = ''
  return (chunk, isLast) => {
    const text = rest + chunk.toString('latin1')
    const bytes = Buffer.allocUnsafe(text.length)
    let length = 0
    rest = ''
    for (let at = 0; at < text.length; at++) {
      if (text[at] !== '=') {
        bytes[length++] = text.charCodeAt(at)
        continue
      }
      ESCAPE.lastIndex = at
      const [all, hex, cut] = ESCAPE.exec(text) ?? []
      if (all === undefined || (isLast && cut?.trim())) return undefined
      if (hex !== undefined) bytes[length++] = Number.parseInt(hex, 16)
      if (cut !== undefined) rest = all
      at += all.length - 1
    }
    return bytes.subarray(0, length)
  }
}

/** Whether an encoding leaves the bytes as they are. */
export function isUnencoded(encoding: string): boolean {
  return encoding === 'binary' || encoding === '8bit' || encoding === '7bit'
}

/** A decoder for one part; nothing if the encoding is unknown. */
export function transferDecoder(encoding: string): TransferDecoder | undefined {
  if (isUnencoded(encoding)) return (chunk) => chunk
  if (encoding === 'base64') return base64Decoder()
  return encoding === 'quoted-printable' ? quotedPrintableDecoder() : undefined
}
