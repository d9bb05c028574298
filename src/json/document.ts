import { isDeeperThan, isPlainlyParsed, JsonSource } from './source.js'

/** Past this depth a parsed value is not walked, whatever the limit allows, since the walk recurses. */
const MAX_WALK = 256

/** A number literal with so many digits, or so small, that it may pass for an integer that it is not. */
const DOUBTFUL_NUMBER = /[\d.]{16}|\d[eE]-\d{3,}(?:[\s,\]}]|$)/

/** How many members a value's objects have together; infinite if it is nested deeper than `room`. */
function countMembers(value: object, room: number): number {
  if (room === 0) return Infinity
  let count = 0
  if (Array.isArray(value)) {
    for (const item of value)
      if (typeof item === 'object' && item !== null) count += countMembers(item, room - 1)
    return count
  }
  for (const key in value) {
    const item = (value as Record<string, unknown>)[key]
    count += typeof item === 'object' && item !== null ? countMembers(item, room - 1) + 1 : 1
  }
  return count
}

/** The colons that follow a quote or white space: one for each member, and perhaps some within strings. */
function countColons(text: string): number {
  let count = 0
  for (let at = text.indexOf(':'); at !== -1; at = text.indexOf(':', at + 2)) {
    const before = text.charCodeAt(at - 1)
    if (before === 34 || before <= 32) count++
  }
  return count
}

/** Whether something has put an enumerable member on every object, which `for…in` would then list. */
function isPrototypePolluted(): boolean {
  for (const _ in Object.prototype) return true
  return false
}

/** Valid JSON text, with what JSON.parse made of it. */
export class JsonDocument extends JsonSource {
  readonly value: unknown
  private readonly memberCount: number

  private constructor(text: string, value: unknown, memberCount: number) {
    super(text)
    this.value = value
    this.memberCount = memberCount
  }

  /** Parses text that has no space around it, or says what is wrong with it. */
  static parse(text: string, maxDepth: number): JsonDocument | 'tooDeep' | 'malformed' {
    let value: unknown
    try {
      value = JSON.parse(text)
    } catch {
      return isDeeperThan(text, maxDepth) ? 'tooDeep' : 'malformed'
    }
    const isNested = typeof value === 'object' && value !== null
    const count = isNested ? countMembers(value as object, Math.min(maxDepth, MAX_WALK)) : 0
    if (count === Infinity && isDeeperThan(text, maxDepth)) return 'tooDeep'
    return new JsonDocument(text, value, count)
  }

  /**
   * Whether `value` can stand in for the text: no key was repeated, and each safe integer in it was sent as one.
   * Two quick looks settle that for most texts, and a scan does for the others.
   */
  isFaithful(): boolean {
    const { text, memberCount } = this
    if (memberCount === Infinity || isPrototypePolluted()) return false
    if (countColons(text) === memberCount && !DOUBTFUL_NUMBER.test(text)) return true
    return isPlainlyParsed(text, memberCount)
  }
}
