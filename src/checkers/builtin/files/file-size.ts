import { Failure } from '../../../i18n/failure.js'
import { type Message, say } from '../../../i18n/message.js'
import { DEFAULT_LIMITS } from '../../../limits/limits.js'
import { sizeInWords } from '../../../limits/size-words.js'
import { readSize } from '../../../types/numbers/size.js'
import {
  type AnyChecker,
  bindInner,
  builtIn,
  type Checker,
  type Signature,
  signatures,
} from '../../core/checker.js'
import type { Behaviour, Outcome, Step } from '../../core/contract.js'
import { Scope } from '../../core/scope.js'
import { COUNT, reshape, type Shape, type Target } from '../../core/target.js'
import { measuring, sizeSamples } from '../composing/parts.js'
import { valueAtMost } from '../values/compare.js'

/** A count of bytes, whose bounds may be written as `'5MB'`. */
const BYTES: Shape = { ...COUNT, name: 'size', read: (text) => readSize(text.trim()) }

/** The largest file that a parameter takes, and the failure of a larger one. */
export interface SizeBound {
  readonly max: number
  readonly failure: Failure
}

type Range = Partial<Record<'minimum' | 'maximum' | 'exclusiveMinimum' | 'exclusiveMaximum', number>>

const bounds = new WeakMap<object, SizeBound>()

/** The rule in plain units, if it is no more than a range. */
function rangeRule(step: Step): Message | undefined {
  if (step.behaviour.loose || step.overrides.help !== undefined) return undefined
  const range: Range = step.keywords() ?? {}
  const { minimum = 0, maximum = 0, exclusiveMinimum = 0, exclusiveMaximum = 0 } = range
  const bounded = (key: string, bytes: number): Message =>
    say(`fileSize.${key}`, { size: sizeInWords(bytes, key === 'atMost' || key === 'lessThan') })
  switch (Object.keys(range).sort().join()) {
    case 'maximum':
      return bounded('atMost', maximum)
    case 'exclusiveMaximum':
      return bounded('lessThan', exclusiveMaximum)
    case 'minimum':
      return minimum === 1 ? say('fileSize.notEmpty') : bounded('atLeast', minimum)
    case 'exclusiveMinimum':
      return exclusiveMinimum === 0 ? say('fileSize.notEmpty') : bounded('greaterThan', exclusiveMinimum)
    case 'maximum,minimum':
      return say('fileSize.between', { min: sizeInWords(minimum, false), max: sizeInWords(maximum) })
    default:
      return undefined
  }
}

function resize(like: File, size: number): File {
  const padding = ' '.repeat(Math.max(0, size - like.size))
  return new File([like.slice(0, size), padding], like.name, { type: like.type })
}

function behave(target: Target, checker: Checker<number, unknown>): Behaviour<File> {
  const step = bindInner(checker, reshape(target, BYTES))
  const measured = measuring<File>('fileSize', say('part.fileSize'), step, (file) => file.size)
  const isFixed = !measured.lookup && !measured.volatile
  const plain = isFixed ? rangeRule(step) : undefined
  const reword = (outcome: Outcome): Outcome =>
    plain && outcome instanceof Failure && outcome.message.form !== 'whole'
      ? new Failure(outcome.code, plain, outcome.status)
      : outcome
  const behaviour: Behaviour<File> = {
    ...measured,
    test: plain ? (file, scope) => reword(measured.test(file, scope) as Outcome) : measured.test,
    rule: (negated) => (plain && !negated ? plain : measured.rule(negated)),
    samples: (like) => sizeSamples(step, like.size, 2 ** 26).map((size) => resize(like, size)),
  }
  const { maximum = Infinity, exclusiveMaximum = Infinity }: Range = step.keywords() ?? {}
  const max = Math.min(maximum, exclusiveMaximum - 1)
  if (isFixed && max < Infinity) {
    const failure = behaviour.test({ size: max + 1 } as File, new Scope(DEFAULT_LIMITS, undefined))
    if (failure instanceof Failure) bounds.set(behaviour.test, { max, failure })
  }
  return behaviour
}

const sizePasses = builtIn('fileSize', ['file'], ['checker: checker'], behave)

/**
 * The file's size passes this checker, whose bounds are bytes or text such as `'5MB'`. A size alone is the most allowed.
 * @example param.fileSize(param.valueBetween('1kB', '5MB'))
 */
export function fileSize(checker: Checker<number, unknown> | number | string): Checker<File> {
  return sizePasses(
    typeof checker === 'string' || typeof checker === 'number' ? valueAtMost(checker) : checker,
  )
}

signatures.set(fileSize, signatures.get(sizePasses) as Signature)

/** The tightest bound that a chain of checkers sets on a file as it was sent, so that reading can stop there. */
export function sizeBoundOf(checkers: readonly AnyChecker[], target: Target): SizeBound | undefined {
  let tightest: SizeBound | undefined
  for (const checker of checkers) {
    const step = bindInner(checker, target)
    const { name, args } = checker.recipe
    const bound = name === 'allOf' && args ? sizeBoundOf(args as AnyChecker[], target) : bounds.get(step.test)
    if (bound !== undefined && bound.max < (tightest?.max ?? Infinity))
      tightest = { max: bound.max, failure: step.explain(bound.failure) }
    if (step.behaviour.output !== undefined) break
  }
  return tightest
}
