import { clause, type Message, prefer, quoted, say } from '../../../i18n/message.js'
import { Matcher } from '../../../regex/matcher.js'
import { escapePattern, toJavaScriptPattern } from '../../../regex/to-javascript.js'
import { BindError, demand } from '../../core/bind-error.js'
import { builtIn, type Checker } from '../../core/checker.js'
import { isJsonType } from '../../core/target.js'
import { worded } from '../../core/wording.js'
import { foldCase } from './case-folding.js'
import { namingOtherDigits } from './other-digits.js'

type PartChecker = (part: string, caseFold?: boolean) => Checker<string>

/** `place` puts the part into a text, so it makes both the samples and the pattern. */
function partChecker(
  name: string,
  has: (text: string, part: string) => boolean,
  place: (part: string, rest: string) => string,
  anchor: (pattern: string) => string,
): PartChecker {
  return builtIn(name, ['text'], ['text: text', 'caseFold?: bool'], (target, part, caseFold = false) => {
    demand(typeof part === 'string' && part !== '', 'needs a text that is not empty')
    demand(typeof caseFold === 'boolean', 'needs true or false as caseFold')
    const rule = worded(name, () => ({ text: quoted(part) }))
    const folded = caseFold ? foldCase(part) : part
    return {
      test: caseFold ? (text: string) => has(foldCase(text), folded) : (text: string) => has(text, part),
      rule: (negated) => (caseFold ? say('anyCase', { rule: rule(negated) }) : rule(negated)),
      keywords: () =>
        caseFold || !isJsonType(target, 'string') ? undefined : { pattern: anchor(escapePattern(part)) },
      samples(like) {
        const other = part.replace(/./gsu, (char) => (foldCase(char) === 'x' ? 'y' : 'x'))
        return [place(part, like), place(part, like.slice(part.length)), like.replaceAll(part, other), other]
      },
    }
  })
}

/** Starts with this text; with `caseFold`, in any letter case. */
export const textHasPrefix: PartChecker = partChecker(
  'textHasPrefix',
  (text, part) => text.startsWith(part),
  (part, rest) => part + rest,
  (pattern) => `^${pattern}`,
)

/** Ends with this text; with `caseFold`, in any letter case. */
export const textHasSuffix: PartChecker = partChecker(
  'textHasSuffix',
  (text, part) => text.endsWith(part),
  (part, rest) => rest + part,
  (pattern) => `${pattern}$`,
)

/** Contains this text; with `caseFold`, in any letter case. */
export const textContains: PartChecker = partChecker(
  'textContains',
  (text, part) => text.includes(part),
  (part, rest) => rest + part,
  (pattern) => pattern,
)

/** Routes often share a pattern, and compiling is the dearest part of a declaration. */
const matchers = new Map<string, Matcher>()

function compile(pattern: string): Matcher {
  try {
    const matcher = matchers.get(pattern) ?? new Matcher(pattern)
    if (matchers.size >= 1000) matchers.clear()
    matchers.set(pattern, matcher)
    return matcher
  } catch (error) {
    throw new BindError(`has a pattern that is not valid RE2: ${(error as Error).message}`)
  }
}

/**
 * Matches an RE2 pattern somewhere, in linear time. A leading `(?v)` means "must not match".
 * @example param.textMatches('(?v)(?i)^admin')
 */
export const textMatches: (pattern: string) => Checker<string> = builtIn(
  'textMatches',
  ['text'],
  ['pattern: text'],
  (target, expression) => {
    demand(typeof expression === 'string', 'needs its pattern as a string in RE2 syntax, such as "(?i)^a"')
    const pattern = !expression.startsWith('(?')
      ? expression
      : expression.replace(/^((?:\(\?[imsU-]+\))*)\(\?([imsU]*)v([imsU]*)\)/, (_, before, left, right) =>
          left || right ? `${before}(?${left}${right})` : before,
        )
    const inverted = pattern !== expression
    const matcher = compile(pattern)
    const rule = worded('textMatches', () => ({ pattern }))
    const refusal = (negated: boolean): Message => {
      const format = prefer(say('textMatches.format'), rule(negated !== inverted))
      return negated === inverted ? format : prefer(clause('textMatches.forbidden'), format)
    }
    const test = (text: string): boolean => matcher.test(text) !== inverted
    return {
      // A costly pattern is paid for once, so it is not run again.
      test:
        inverted || matcher.isCostly ? test : namingOtherDigits('textMatches', test, () => refusal(false)),
      ...(matcher.isCostly && { cost: (text: string) => matcher.cost(text) }),
      rule: (negated) => rule(negated !== inverted),
      refusal,
      keywords() {
        const portable = isJsonType(target, 'string') ? toJavaScriptPattern(pattern) : undefined
        if (portable === undefined) return undefined
        return inverted ? { not: { pattern: portable } } : { pattern: portable }
      },
    }
  },
)
