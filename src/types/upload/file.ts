import { failure } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import type { Steps } from '../../limits/steps.js'
import {
  optionsFault,
  ParamType,
  type TypeDefinition,
  type TypeLimits,
  trimmed,
  type UploadedFile,
} from '../contract.js'
import { readJsonFile } from '../documents/read-file.js'
import { readYamlFile } from '../documents/yaml.js'
import type { SentAs } from '../sent-as.js'
import { asDiskFile, type DiskFile } from './disk-file.js'
import { contentReader } from './reader.js'
import { readLines, readText } from './text.js'

/** What each `as` option of `param.types.file` gives. */
export interface FileContents {
  text: string
  lines: string[]
  json: unknown
  yaml: unknown
}

interface FileOptions {
  as?: keyof FileContents | undefined
  store?: 'memory' | 'disk' | undefined
}

interface Reading extends Pick<TypeDefinition<unknown>, 'kind' | 'is' | 'format'> {
  read(text: string, limits: TypeLimits): Steps<unknown>
}

const DOCUMENT = {
  kind: 'unknown',
  is: (value: unknown) => value !== undefined,
  format: JSON.stringify,
} as const

const READINGS: Readonly<Record<keyof FileContents, Reading>> = {
  text: { kind: 'text', read: readText, is: (value) => typeof value === 'string', format: String },
  lines: {
    kind: 'list',
    read: readLines,
    is: (value) => Array.isArray(value) && value.every((line) => typeof line === 'string'),
    format: (lines) => (lines as string[]).join('\n'),
  },
  json: { ...DOCUMENT, read: readJsonFile },
  yaml: { ...DOCUMENT, read: readYamlFile },
}

const NOT_UPLOAD = failure('type.upload')

function isReading(value: unknown): boolean {
  return Object.hasOwn(READINGS, value as string)
}

function faultOf(options: FileOptions): string | undefined {
  const fault = optionsFault(options, {
    as: [isReading, '"text", "lines", "json" or "yaml"'],
    store: [(value) => value === 'memory' || value === 'disk', '"memory" or "disk"'],
  })
  if (fault !== undefined || options.as === undefined || options.store !== 'disk') return fault
  return 'cannot have both "as", which reads the content into memory, and store: "disk"'
}

function readerOf(
  { store }: FileOptions,
  reading: Reading | undefined,
): NonNullable<TypeDefinition<unknown>['readUpload']> {
  if (reading !== undefined) return contentReader(reading.read)
  if (store !== 'disk') return (upload) => upload.file
  return (upload: UploadedFile & { stored?: File | undefined }) => asDiskFile(upload.stored ?? upload.file)
}

/** Whether a type's files stay on disk. */
export function isStoredOnDisk({ kind, options }: TypeDefinition<unknown>): boolean {
  return kind === 'file' && (options as FileOptions | undefined)?.store === 'disk'
}

/**
 * An uploaded file: a web `File`, with `store: 'disk'` one that is never in memory whole, or with `as` its content.
 * @example param.new('video', param.types.file({ store: 'disk' }))
 */
export function file(options?: { as?: undefined; store?: 'memory' | undefined }): ParamType<File>
export function file(options: { as?: undefined; store: 'disk' }): ParamType<DiskFile>
export function file<As extends keyof FileContents>(options: {
  as: As
  store?: 'memory' | undefined
}): SentAs<FileContents[As], File>
export function file(options: FileOptions = {}): ParamType<unknown> {
  const reading = options.as && isReading(options.as) ? READINGS[options.as] : undefined
  return new ParamType<unknown>({
    name: 'file',
    kind: reading?.kind ?? 'file',
    description: say(reading ? `types.file.${options.as}` : 'types.file'),
    schema: { type: 'string', format: 'binary' },
    samples: { valid: [], invalid: ['a'] },
    options,
    fault: faultOf(options),
    upload: true,
    read: trimmed(() => NOT_UPLOAD),
    readJson: () => NOT_UPLOAD,
    readUpload: readerOf(options, reading),
    format: reading?.format ?? ((value) => (value as File).name),
    is: reading?.is ?? ((value) => value instanceof File),
  })
}
