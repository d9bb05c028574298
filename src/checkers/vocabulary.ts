// The checkers that live on `param`.

export { reject } from '../i18n/failure.js'
export { fromAssertion, fromSchema } from './builtin/adapters.js'
export {
  Alphabetic,
  AlphaNumeric,
  Decimal,
  Hexadecimal,
  LowerCase,
  Numeric,
  textConsistsOf,
  UpperCase,
} from './builtin/charset.js'
export { textIsOneOf, valueEquals, valueIsInEnum, valueIsOneOf, valueNotEquals } from './builtin/choice.js'
export { allOf, anyOf, not } from './builtin/combinators.js'
export {
  valueAtLeast,
  valueAtMost,
  valueBetween,
  valueGreaterThan,
  valueLessThan,
} from './builtin/compare.js'
export { valueDivides, valueIsMultipleOf } from './builtin/divisibility.js'
export { normalize, normalizeNewlines, toLowerCase, toUpperCase, trim } from './builtin/editors.js'
export { fileName, fileSize, fileTypeIsOneOf } from './builtin/file.js'
export { textIsEmail, textIsHostname, textIsIp, textIsUrl, textIsUuid } from './builtin/format.js'
export {
  byteLengthAtLeast,
  byteLengthAtMost,
  byteLengthBetween,
  charLengthAtLeast,
  charLengthAtMost,
  charLengthBetween,
  lengthBetween,
} from './builtin/length.js'
export {
  listAggregate,
  listAll,
  listAny,
  listByPosition,
  listCount,
  listHasNoDuplicates,
  listIsSorted,
  listLength,
} from './builtin/list.js'
export { listEquals } from './builtin/list-equals.js'
export { mapAggregate, mapCount, mapKeys, mapKeysAggregate, mapSize, mapValues } from './builtin/map.js'
export { textContains, textHasPrefix, textHasSuffix, textMatches } from './builtin/text.js'
export { textLength } from './builtin/text-length.js'
export {
  timeIsFuture,
  timeIsInLeapYear,
  timeIsNthWeekdayOfMonth,
  timeIsOnWeekday,
  timeIsPast,
} from './builtin/time.js'
export { replace } from './core/contract.js'
export { newChecker } from './core/custom.js'
