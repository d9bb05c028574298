import { type Failure, failure } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { mismatch, ParamType, trimmed } from '../contract.js'
import type { SentAs } from '../sent-as.js'
import { plainNumber } from './literal.js'

const SIZE = say('types.size')
const NOT_SIZE = mismatch(SIZE)
const NEGATIVE = failure('type.negativeSize')
const UNCLEAR_UNIT = failure('ambiguous.sizeUnit')
const SEPARATORS = failure('ambiguous.sizeSeparator')
const UNREPRESENTABLE = failure('range.size')

/** The largest first. */
const UNITS: readonly (readonly [symbol: string, bytes: bigint])[] = [...'KMGTP']
  .flatMap((prefix, at) => [
    [prefix === 'K' ? 'kB' : `${prefix}B`, 1000n ** BigInt(at + 1)] as const,
    [`${prefix}iB`, 1024n ** BigInt(at + 1)] as const,
  ])
  .reverse()

function bytesIn(unit: string): bigint | Failure {
  if (/^(?:b|bytes?)?$/i.test(unit)) return 1n
  // M is 1024² to nginx and Docker but 1000² to Kubernetes, and Mb is also a megabit.
  if (/^(?:[KMGTPkmgtp]|[KMGTP]i?b)$/.test(unit)) return UNCLEAR_UNIT
  const wanted = unit.toLowerCase().replace(/i$/, 'ib')
  return UNITS.find(([symbol]) => symbol.toLowerCase() === wanted)?.[1] ?? NOT_SIZE
}

/** Reads a number of bytes from trimmed text, exactly: `MB` is 1000² and `MiB` is 1024². */
export function readSize(raw: string): number | Failure {
  if (raw.length > 100) return NOT_SIZE
  const [, sign, number, unit = ''] = /^([+-]?)(\.?\d[\d.,]*)\s*([a-z]*)$/i.exec(plainNumber(raw)) ?? []
  if (number === undefined) return NOT_SIZE
  const factor = bytesIn(unit)
  if (typeof factor !== 'bigint') return factor
  if (number.includes(',') || (factor === 1n && /^[1-9]\d{0,2}(?:\.\d{3})+$/.test(number))) return SEPARATORS
  const [whole, fraction = '', extra] = number.split('.')
  if (extra !== undefined) return NOT_SIZE
  const scaled = BigInt(whole + fraction) * factor
  if (sign === '-' && scaled > 0n) return NEGATIVE
  const scale = 10n ** BigInt(fraction.length)
  const bytes = scaled / scale
  return scaled % scale !== 0n || bytes > Number.MAX_SAFE_INTEGER ? UNREPRESENTABLE : Number(bytes)
}

/** A number of bytes in the unit that needs the fewest digits to state it exactly, such as `1.5GiB`. */
export function formatSize(bytes: number): string {
  let best = { amount: String(bytes), symbol: '' }
  for (const [symbol, factor] of UNITS) {
    const tenths = BigInt(bytes) * 10n
    if (bytes < factor || tenths % factor !== 0n) continue
    const amount = String(Number(tenths / factor) / 10)
    if (amount.length < best.amount.length) best = { amount, symbol }
  }
  return best.amount + best.symbol
}

/** An amount of data, in whole bytes. */
export const size: SentAs<number, number | string> = new ParamType<number>({
  name: 'size',
  kind: 'number',
  description: SIZE,
  schema: { type: 'string' },
  samples: { valid: ['5MB', '512', '1.5 GiB', '0'], invalid: ['big', '5M', '-1'] },
  min: 0,
  max: Number.MAX_SAFE_INTEGER,
  unit: 1,
  read: trimmed(readSize),
  format: formatSize,
  is: (value) => Number.isSafeInteger(value) && (value as number) >= 0,
})
