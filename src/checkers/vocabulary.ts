// The checkers that live on `param`.

export { reject } from '../i18n/failure.js'
export { listHasNoDuplicates } from './builtin/collections/duplicates.js'
export {
  listAggregate,
  listAll,
  listAny,
  listByPosition,
  listCount,
  listIsSorted,
  listLength,
} from './builtin/collections/list.js'
export { listEquals } from './builtin/collections/list-equals.js'
export {
  mapAggregate,
  mapCount,
  mapKeys,
  mapKeysAggregate,
  mapSize,
  mapValues,
} from './builtin/collections/map.js'
export { fromAssertion, fromSchema } from './builtin/composing/adapters.js'
export { allOf, anyOf, eachOf, not } from './builtin/composing/combinators.js'
export { fileName, fileSize, fileTypeIsOneOf } from './builtin/files/file.js'
export {
  Alphabetic,
  AlphaNumeric,
  Decimal,
  Hexadecimal,
  LowerCase,
  Numeric,
  textConsistsOf,
  UpperCase,
} from './builtin/text/charset.js'
export {
  asciiDigits,
  normalize,
  normalizeNewlines,
  toLowerCase,
  toUpperCase,
  trim,
} from './builtin/text/editors.js'
export { textIsEmail, textIsHostname, textIsIp, textIsUrl, textIsUuid } from './builtin/text/format.js'
export {
  byteLengthAtLeast,
  byteLengthAtMost,
  byteLengthBetween,
  charLengthAtLeast,
  charLengthAtMost,
  charLengthBetween,
  lengthBetween,
  textLength,
} from './builtin/text/length.js'
export { textContains, textHasPrefix, textHasSuffix, textMatches } from './builtin/text/text.js'
export {
  textIsOneOf,
  valueEquals,
  valueIsInEnum,
  valueIsOneOf,
  valueNotEquals,
} from './builtin/values/choice.js'
export {
  valueAtLeast,
  valueAtMost,
  valueBetween,
  valueGreaterThan,
  valueLessThan,
} from './builtin/values/compare.js'
export { valueDivides, valueIsMultipleOf } from './builtin/values/divisibility.js'
export {
  timeIsFuture,
  timeIsInLeapYear,
  timeIsNthWeekdayOfMonth,
  timeIsOnWeekday,
  timeIsPast,
} from './builtin/values/time.js'
export { replace } from './core/contract.js'
export { newChecker } from './core/custom.js'
export { lookup } from './lookups/lookup.js'
export { lookupAll } from './lookups/lookup-all.js'
