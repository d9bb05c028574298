import { chainKeywords } from '../../checkers/builtin/composing/combinators.js'
import type { Failure } from '../../i18n/failure.js'
import { type Message, prefer, say } from '../../i18n/message.js'
import type { Declaration } from '../declare/declaration.js'
import { localeFormatOf } from '../read/localized.js'

type Bounds = Partial<Record<'minimum' | 'maximum' | 'exclusiveMinimum' | 'exclusiveMaximum', number>>

interface Range {
  readonly min: number | bigint
  readonly max: number | bigint
  /** Whether the checkers state both ends, so that the type's own need no mention. */
  readonly isStated: boolean
}

const keyOf = ({ content }: Message): string => (content.kind === 'key' ? content.key : '')

/** The whole numbers that both the type and the checkers allow, if the checkers narrow the type's. */
function narrowedRange({ type, itemSteps, secret }: Declaration): Range | undefined {
  const { min, max } = type
  if (secret || min === undefined || max === undefined || !/^types\.u?int/.test(keyOf(type.description)))
    return undefined
  const { keywords } = chainKeywords(itemSteps)
  let low = -Infinity
  let high = Infinity
  for (const bounds of [keywords, ...((keywords.allOf as object[] | undefined) ?? [])]) {
    const {
      minimum = low,
      maximum = high,
      exclusiveMinimum = -Infinity,
      exclusiveMaximum = Infinity,
    }: Bounds = bounds
    const choices = (bounds as { enum?: number[] }).enum ?? [-Infinity, Infinity]
    low = Math.max(
      low,
      Math.ceil(minimum),
      Math.floor(exclusiveMinimum) + 1,
      choices.reduce((a, b) => Math.min(a, b)),
    )
    high = Math.min(
      high,
      Math.floor(maximum),
      Math.ceil(exclusiveMaximum) - 1,
      choices.reduce((a, b) => Math.max(a, b)),
    )
  }
  if (low <= min && high >= max) return undefined
  // `Math.max` takes no bigint, and the ends of a 64-bit type must stay exact.
  const [keepsMin, keepsMax] = [low <= min, high >= max]
  return { min: keepsMin ? min : low, max: keepsMax ? max : high, isStated: low >= min && high <= max }
}

/** An end that only the size of a safe integer sets is left out, unless the value went past it. */
function describeRange({ min, max }: Range, isOutOfRange: boolean): Message {
  const vars = { min: String(min), max: String(max) }
  const both = say('types.integer', vars)
  if (isOutOfRange) return both
  if (max === Number.MAX_SAFE_INTEGER) return prefer(say('types.integerFrom', vars), both)
  return min === Number.MIN_SAFE_INTEGER ? prefer(say('types.integerUpTo', vars), both) : both
}

/** The type as help words it, with no range that the checkers listed beside it contradict. */
export function typeInHelp(declaration: Declaration): Message {
  const type = narrowedType(declaration)
  return declaration.localized && localeFormatOf(declaration.type) ? say('types.localized', { type }) : type
}

function narrowedType(declaration: Declaration): Message {
  const range = narrowedRange(declaration)
  const { description } = declaration.type
  if (range === undefined || keyOf(description) === 'types.int') return description
  return range.isStated ? say('types.int') : describeRange(range, false)
}

/** Causes that give way to the plain `type` message where an app has put that in its own words. */
const NAMED_CAUSES = ['type.noSuchDate', 'type.wrongWeekday', 'type.leapSecond', 'type.negativeDuration']

function reword(declaration: Declaration, { code, message }: Failure): Message | undefined {
  if (NAMED_CAUSES.includes(keyOf(message)))
    return prefer(message, say('type', { type: declaration.type.description }))
  if (keyOf(message) === 'type') {
    const range = narrowedRange(declaration)
    if (range === undefined) return undefined
    // The span from the least choice to the greatest would promise the numbers between them.
    const choice = declaration.itemSteps.find((step) => step.behaviour.choices !== undefined)
    return prefer(choice?.rule() ?? say('type', { type: describeRange(range, code === 'range') }), message)
  }
  const { type, list, examples, secret } = declaration
  const [example] = list === undefined ? examples : examples.flat()
  if (secret || !type.is(example)) return undefined
  return prefer(say('textMatches.formatLike', { example: type.format(example) }), message)
}

const reworded = new WeakMap<Declaration, WeakMap<Message, Failure>>()

/**
 * A failure in the light of its whole declaration: a type's range becomes the one that really holds, and a
 * pattern gets the declared example. A fixed failure gives one fixed object, since refusals are cached by it.
 */
export function inContext(declaration: Declaration, failure: Failure): Failure {
  const key = keyOf(failure.message)
  if (key !== 'type' && key !== 'textMatches.format' && !NAMED_CAUSES.includes(key)) return failure
  let known = reworded.get(declaration)
  if (known === undefined) {
    known = new WeakMap()
    reworded.set(declaration, known)
  }
  let fixed = known.get(failure.message)
  if (fixed === undefined) {
    const message = reword(declaration, failure)
    fixed = message === undefined ? failure : failure.with(message)
    known.set(failure.message, fixed)
  }
  if (fixed.message === failure.message) return failure
  return failure.index === undefined && fixed.index === undefined ? fixed : failure.with(fixed.message)
}
