import { Failure, MISSING } from '../../i18n/failure.js'
import { say, series } from '../../i18n/message.js'
import lazy from '../../lazy/modules.cjs'
import { mismatch, optionsFault, ParamType, type UploadedFile } from '../../types/contract.js'
import { textOfUpload } from '../../types/upload/reader.js'
import { Table } from '../csv/table.js'
import { valuesToPairs } from '../describe/to-query.js'
import { amend, declare } from './bind-checkers.js'
import { type Declaration, type DeclaredType, formatValue, type SetModel } from './declaration.js'
import { faultyType, type NestedType, objectType } from './object-type.js'
import { ParamSet } from './set.js'

/** Options of `param.types.csv`. */
export interface CsvOptions {
  /** The most rows of data. Default: `limits.listItems`. */
  readonly maxRows?: number | undefined
  /** The character between cells. Default: a comma, a semicolon or a tab, as the header shows. */
  readonly separator?: string | undefined
}

const WORKBOOK = new Failure('type', say('csv.workbook'))

/** How Excel's and Numbers' own files begin: as a zip archive, or in Excel's older format. */
const WORKBOOK_STARTS = [
  [0x50, 0x4b, 0x03, 0x04],
  [0xd0, 0xcf, 0x11, 0xe0],
]

function readTable(text: string): Table | Failure {
  return /\S/.test(text) ? new Table(text.replace(/^\ufeff/, '')) : MISSING
}

function readUpload(upload: UploadedFile & { readonly bytes?: Uint8Array | undefined }): Table | Failure {
  if (WORKBOOK_STARTS.some((start) => start.every((byte, at) => upload.bytes?.[at] === byte))) return WORKBOOK
  const text = textOfUpload(upload)
  return text instanceof Failure ? text : readTable(text)
}

/** A file with a column for each key in these rows. */
function write(
  rows: readonly (readonly (readonly [string, string])[])[],
  set: SetModel,
  { separator = ',' }: CsvOptions,
): string {
  const numbered = rows.map((pairs) => {
    const seen = new Map<string, number>()
    // The items of a list each have a column.
    return new Map(
      pairs.map(([key, text]) => [`${seen.set(key, (seen.get(key) ?? 0) + 1).get(key)} ${key}`, text]),
    )
  })
  const needed = set.members.filter(
    ({ declaration: { presence, type } }) =>
      presence === 'required' && (rows.length === 0 || !type.structure),
  )
  const columns = [
    ...new Set([
      ...needed.map(({ declaration }) => `1 ${declaration.key}`),
      ...numbered.flatMap((row) => [...row.keys()]),
    ]),
  ]
  const header = columns.map((column) => column.replace(/^\d+ /, ''))
  return lazy
    .papaparse()
    .unparse([header, ...numbered.map((row) => columns.map((column) => row.get(column) ?? ''))], {
      delimiter: separator,
    })
}

/** The type of a CSV file whose rows are declared as `row`. */
function csvType(row: Declaration, options: CsvOptions): DeclaredType {
  const { set } = row.type.structure as { set: SetModel }
  const shown = set.members.filter(({ declaration }) => !declaration.hidden)
  const description = say('types.csv', {
    columns: series('and', [...new Set(shown.map(({ declaration }) => declaration.key))]),
  })
  const notCsv = mismatch(description)
  const sampleOf = ({ declaration }: SetModel['members'][number]): [string, string][] => {
    const { key, examples, secret, type } = declaration
    const text =
      examples.length > 0 && !secret ? formatValue(declaration, examples[0]) : type.samples.valid[0]
    return declaration.presence === 'required' || set.members.length === 1 ? [[key, text ?? '']] : []
  }
  return {
    name: 'csv',
    kind: 'other',
    description,
    schema: { type: 'string', format: 'binary' },
    get samples() {
      return {
        valid: [write([set.members.flatMap(sampleOf)], set, options), write([], set, options)],
        invalid: [],
      }
    },
    options,
    fault:
      optionsFault(options, {
        maxRows: [
          (value) => Number.isSafeInteger(value) && (value as number) > 0,
          'a whole number from 1 up',
        ],
        separator: [(value) => typeof value === 'string' && /^[^"\r\n\ufeff]$/.test(value), 'one character'],
      }) ??
      row.type.fault ??
      (set.members.some(({ declaration }) => declaration.type.upload)
        ? 'cannot have a file in a column'
        : undefined),
    upload: true,
    read: readTable,
    readJson: (json) => (json.kind === 'string' ? readTable(json.scalar() as string) : notCsv),
    // As a whole body, a form's own lines would pass for a title and for rows.
    readUpload: (upload) => (upload.file.type.startsWith('multipart/') ? notCsv : readUpload(upload)),
    format: (rows) =>
      write(
        (rows as Record<string, unknown>[]).map((values) => valuesToPairs(set, values)),
        set,
        options,
      ),
    is: (rows) => Array.isArray(rows) && rows.every(row.type.is),
    table: { ...options, row, map: (change) => csvType(change(row), options) },
  }
}

/**
 * An uploaded CSV file, or with `from('body')` a text body, as an array of the set's values. A column is found by
 * key, alias or label.
 * @example param.new('prices', param.types.csv(param.set(param.new('sku'), param.new('price', 'decimal'))))
 */
export function csv<A, In>(set: ParamSet<A, In>, options: CsvOptions = {}): NestedType<A[], In[], File> {
  if (!(set instanceof ParamSet)) return faultyType('csv', 'needs a set for its rows')
  const row = amend(declare('row', objectType(set)), { presence: 'optional' })
  return new ParamType(csvType(row, options)) as never
}
