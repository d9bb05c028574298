import { Failure, failure } from '../i18n/failure.js'
import { say } from '../i18n/message.js'
import {
  mismatch,
  optionsFault,
  ParamType,
  type TypeDefinition,
  type TypeLimits,
  trimmed,
} from './contract.js'
import { readJsonText, uploadText } from './json.js'
import { readYamlText } from './yaml.js'

/** What each `as` option of `param.types.file` gives. */
export interface FileContents {
  text: string
  lines: string[]
  json: unknown
  yaml: unknown
}

interface Reading extends Pick<TypeDefinition<unknown>, 'kind' | 'is' | 'format'> {
  read(text: string, limits: TypeLimits, malformed: Failure): unknown
}

const DOCUMENT = {
  kind: 'unknown',
  is: (value: unknown) => value !== undefined,
  format: JSON.stringify,
} as const

const READINGS: Readonly<Record<keyof FileContents, Reading>> = {
  text: {
    kind: 'text',
    read: (text) => text.replace(/\r\n?/g, '\n'),
    is: (value) => typeof value === 'string',
    format: String,
  },
  lines: {
    kind: 'list',
    read(text) {
      const lines = text.split(/\r\n?|\n/)
      if (lines.at(-1) === '') lines.pop()
      return lines
    },
    is: (value) => Array.isArray(value) && value.every((line) => typeof line === 'string'),
    format: (lines) => (lines as string[]).join('\n'),
  },
  json: { ...DOCUMENT, read: readJsonText },
  yaml: {
    ...DOCUMENT,
    read: (text, limits, malformed) => readYamlText(text.replace(/\r\n?/g, '\n'), limits, malformed),
  },
}

const NOT_UPLOAD = failure('type.upload')
const NOT_TEXT = failure('encoding.file')

/** An uploaded file: a web `File`, or with `as` its content. */
export function file(options?: { as?: undefined }): ParamType<File>
export function file<As extends keyof FileContents>(options: { as: As }): ParamType<FileContents[As]>
export function file(options: { as?: keyof FileContents | undefined } = {}): ParamType<unknown> {
  const isReading = (value: unknown): boolean => Object.hasOwn(READINGS, value as string)
  const reading = options.as && isReading(options.as) ? READINGS[options.as] : undefined
  const description = say(reading ? `types.file.${options.as}` : 'types.file')
  const malformed = mismatch(description)
  return new ParamType<unknown>({
    name: 'file',
    kind: reading?.kind ?? 'file',
    description,
    schema: { type: 'string', format: 'binary' },
    samples: { valid: [], invalid: ['a'] },
    options,
    fault: optionsFault(options, { as: [isReading, '"text", "lines", "json" or "yaml"'] }),
    upload: true,
    read: trimmed(() => NOT_UPLOAD),
    readJson: () => NOT_UPLOAD,
    readUpload(upload, limits) {
      if (reading === undefined) return upload.file
      const text = uploadText(upload)
      return text instanceof Failure ? NOT_TEXT : reading.read(text, limits, malformed)
    },
    format: reading?.format ?? ((value) => (value as File).name),
    is: reading?.is ?? ((value) => value instanceof File),
  })
}
