// What the first load in a browser leaves out. docs/browser.md lists the same for users.

/**
 * The files of `src` that a browser loads when they are first needed, with all that only they import. Each part is
 * one request. From outside a part, only its functions and classes can be imported.
 */
export const LATE_FILES = {
  ajv: ['lazy/ajv'],
  'set-from-schema': ['schemas/set-from-schema'],
  schemas: [
    'checkers/builtin/composing/adapters',
    'json/equality',
    'json/foreign',
    'json/schema',
    'json/schema-errors',
    'json/standard',
    'param/describe/schema',
    'param/describe/schema/standard',
    'schemas/in-brackets',
  ],
  localized: ['param/read/localized', 'param/report/localize'],
  csv: ['param/csv/table', 'param/declare/csv'],
  files: [
    'checkers/builtin/files/file',
    'checkers/builtin/files/file-size',
    'limits/size-words',
    'param/report/file-kinds',
    'types/documents/read-file',
    'types/documents/yaml',
    'types/upload/file',
  ],
  extras: [
    'checkers/builtin/collections/duplicates',
    'checkers/builtin/collections/list-equals',
    'checkers/builtin/collections/map',
    'checkers/builtin/text/schema-format',
    'checkers/builtin/values/divisibility',
    'checkers/core/cache',
    'checkers/lookups/lookup',
    'checkers/lookups/lookup-all',
    'i18n/printf',
    'lazy/formats',
    'param/check/absent',
    'param/check/ignoring',
    'param/declare/conditions',
    'param/declare/lazy',
    'param/declare/list-type',
    'param/declare/tuple',
    'param/declare/variant',
    'param/describe/example',
    'param/describe/text',
    'param/describe/to-query',
    'param/intake/positions',
    'param/read/exact-json',
    'param/read/map',
    'param/read/undeclared',
    'param/report/unknown-keys',
    'time/zone',
    'types/custom',
    'types/documents/map',
    'types/numbers/decimal',
    'types/numbers/size',
    'types/text/bytes',
    'types/text/local-path',
    'types/text/regexp',
    'types/text/url',
    'types/time/calendar-text',
    'types/time/duration',
    'types/time/http-date',
    'types/time/pattern',
    'types/time/relative',
  ],
}

/** The checkers that come with `extras`, though the rest of their file is there at once. Such a file must share no state. */
export const LATE_CHECKERS = {
  'checkers/builtin/collections/list': [
    'listAggregate',
    'listAny',
    'listByPosition',
    'listCount',
    'listIsSorted',
  ],
  'checkers/builtin/composing/combinators': ['allOf', 'anyOf', 'eachOf', 'not'],
  'checkers/builtin/text/length': ['byteLengthAtLeast', 'byteLengthAtMost', 'byteLengthBetween'],
  'checkers/builtin/text/text': ['textContains', 'textHasPrefix', 'textHasSuffix'],
  'checkers/builtin/text/charset': ['textConsistsOf'],
  'checkers/builtin/text/editors': ['asciiDigits', 'normalize', 'normalizeNewlines'],
  'checkers/builtin/text/format': ['textIsHostname', 'textIsIp', 'textIsUrl'],
  'checkers/builtin/values/time': ['timeIsInLeapYear', 'timeIsNthWeekdayOfMonth', 'timeIsOnWeekday'],
}

const keys = (...starts) => new RegExp(`^(?:${starts.join('|').replaceAll('.', '\\.')})`)
// The extras say these, and so do the errors of a schema.
const SHARED = ['textIsHostname', 'textIsUrl', 'textHasFormat', 'valueIsMultipleOf', 'listHasNoDuplicates']
const SCHEMAS = keys('schema.(?!minItems)', 'fromSchema', 'not.fromSchema', 'types.null', ...SHARED)

/** The keys of the English messages that come with each part, since the first load does not say them. */
export const LATE_MESSAGES = {
  schemas: SCHEMAS,
  'set-from-schema': SCHEMAS,
  csv: keys('csv.(?!line)', 'limit.maxRows', 'types.csv'),
  files: keys(
    'document.',
    'fileSize.',
    'fileTypeIsOneOf.',
    'fileKind.',
    'types.file.',
    'part.file',
    'limit.yamlSize',
  ),
  extras: keys(
    'not.(?:(?!textMatches|val|custom)|valueIsMultipleOf|valueDivides)',
    ...['timeIs(?!Past|Future)', 'ordinal.', 'inZone', 'character.', 'textConsistsOf'],
    ...['listIsSorted', 'byteLength', 'valueDivides', 'textIsIp', 'limit.(?:pattern|urlLength)', ...SHARED],
    ...['listEquals', 'part.(?:entries|(?:every|some|named)[KV])', 'unknown.in.'],
    ...['textHas(?:Pre|Suf)fix', 'textContains', 'anyCase', 'normalize'],
    ...['requiredIf', 'onlyIf', 'help.(?:defaultFrom|ignoreInvalid)'],
    'types.(?:bytes|time$|localPath$|describedFlag)',
    'types.(?:decimal|month|week|size|flags|keyValue|regexp|duration|signedDuration|url)',
    'type.(?:negativeSize|url|noSuchWeek|timeWithZone)',
    'ambiguous.(?:unit|month|size)',
    'range.(?:duration|size|decimal)',
  ),
}

/** The keys of messages that only a server says. */
export const SERVER_MESSAGES =
  /^(?:help\.(?!defaultFrom|ignoreInvalid)|precognition\.|openapi\.|title\b|body\.(?!notObject)|limit\.(?:bodyLimit|files|totalFileSize|uploadMemory)|encoding\.transfer|types?\.(?:localPath\.|path[A-Z]))/
