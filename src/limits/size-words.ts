import { computed, type Message } from '../i18n/message.js'

const UNITS = ['kilobyte', 'megabyte', 'gigabyte', 'terabyte']

/** Counts and bounds are printed as a client sends them, so a size beside them has the same digits. */
const DIGITS = { numberingSystem: 'latn' }

interface Amount {
  readonly count: number
  /** The position in {@link UNITS}, or -1 for bytes. */
  readonly unit: number
  readonly isBinary: boolean
}

/** The unit that states a size exactly in the fewest digits, with at most one decimal. */
function amountOf(bytes: number): Amount {
  let best: Amount = { count: bytes, unit: -1, isBinary: false }
  for (let unit = UNITS.length - 1; unit >= 0; unit--) {
    for (const base of [1000, 1024]) {
      const factor = base ** (unit + 1)
      const count = bytes / factor
      const isExact = count >= 1 && (bytes * 10) % factor === 0
      if (isExact && String(count).length < String(best.count).length)
        best = { count, unit, isBinary: base === 1024 }
    }
  }
  return best
}

/**
 * A number of bytes as a person reads it, such as "5 MB". As an upper bound, 5 MiB is "5 MB" too: people
 * know that unit, and a file of 5 MB passes whichever way their system counts.
 */
export function sizeInWords(bytes: number, isUpperBound = true): Message {
  const { count, unit, isBinary } = amountOf(bytes)
  return computed((language) => {
    if (isBinary && !isUpperBound) return `${count.toLocaleString(language, DIGITS)} ${'KMGT'[unit]}iB`
    // For Traditional Chinese, `Intl` has only the English word.
    if (unit === -1 && /^zh-(?:TW|HK|MO|Hant)/i.test(language))
      return `${count.toLocaleString(language, DIGITS)} 位元組`
    // Arabic's short units are initials that few readers know.
    const unitDisplay = unit === -1 || /^ar\b/.test(language) ? 'long' : 'short'
    return count.toLocaleString(language, {
      ...DIGITS,
      style: 'unit',
      unit: UNITS[unit] ?? 'byte',
      unitDisplay,
    })
  })
}
