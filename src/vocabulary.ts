// Everything that lives on `param`.

export { fromAssertion, fromSchema } from './checkers/adapters.js'
export {
  Alphabetic,
  AlphaNumeric,
  Decimal,
  Hexadecimal,
  LowerCase,
  Numeric,
  textConsistsOf,
  UpperCase,
} from './checkers/charset.js'
export { textIsOneOf, valueEquals, valueIsOneOf, valueNotEquals } from './checkers/choice.js'
export { allOf, anyOf, not } from './checkers/combinators.js'
export {
  valueAtLeast,
  valueAtMost,
  valueBetween,
  valueGreaterThan,
  valueLessThan,
} from './checkers/compare.js'
export { replace } from './checkers/contract.js'
export { newChecker } from './checkers/custom.js'
export { valueDivides, valueIsMultipleOf } from './checkers/divisibility.js'
export { normalize, toLowerCase, toUpperCase, trim } from './checkers/editors.js'
export { fileName, fileSize, fileTypeIsOneOf } from './checkers/file.js'
export { textIsEmail, textIsHostname, textIsIp, textIsUrl, textIsUuid } from './checkers/format.js'
export {
  byteLengthAtLeast,
  byteLengthAtMost,
  byteLengthBetween,
  charLengthAtLeast,
  charLengthAtMost,
  charLengthBetween,
  lengthBetween,
} from './checkers/length.js'
export {
  listAggregate,
  listAll,
  listAny,
  listByPosition,
  listCount,
  listHasNoDuplicates,
  listIsSorted,
  listLength,
} from './checkers/list.js'
export { mapAggregate, mapCount, mapKeys, mapSize, mapValues } from './checkers/map.js'
export { textContains, textHasPrefix, textHasSuffix, textMatches } from './checkers/text.js'
export {
  timeIsFuture,
  timeIsInLeapYear,
  timeIsNthWeekdayOfMonth,
  timeIsOnWeekday,
  timeIsPast,
} from './checkers/time.js'
export { reject } from './i18n/failure.js'
export { newParam as new } from './param/new-param.js'
export { atLeastOneOf, atMostOneOf, exactlyOneOf, inOrder, newRule, requires } from './param/rules.js'
export { type Infer, newSet as set } from './param/set.js'
export { newType } from './types/custom.js'
export { types } from './types/registry.js'
