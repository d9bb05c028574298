/**
 * The files of `src` that a browser loads when they are first needed, with all that only they import. Each group is
 * one request. From outside a group, only its functions can be imported.
 */
export const LATE_FILES = {
  ajv: ['lazy/ajv'],
  'set-from-schema': ['schemas/set-from-schema'],
  schemas: [
    'checkers/builtin/composing/adapters',
    'json/schema',
    'json/schema-errors',
    'param/describe/schema',
    'param/describe/schema/standard',
  ],
  files: [
    'checkers/builtin/files/file',
    'checkers/builtin/files/file-size',
    'types/documents/yaml',
    'types/upload/file',
    'types/upload/json-parser',
  ],
  extras: [
    'checkers/builtin/collections/list-equals',
    'checkers/builtin/collections/map',
    'checkers/builtin/text/schema-format',
    'checkers/builtin/values/divisibility',
    'checkers/core/cache',
    'checkers/lookups/lookup',
    'checkers/lookups/lookup-all',
    'lazy/formats',
    'param/declare/lazy',
    'param/declare/tuple',
    'param/describe/example',
    'types/documents/map',
    'types/numbers/decimal',
    'types/numbers/size',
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
