import { UsageError } from '../../errors/usage-error.js'
import { BAD_ENCODING, Failure, failure } from '../../i18n/failure.js'
import { runSteps, type Steps } from '../../limits/steps.js'
import type { TypeDefinition, TypeLimits, UploadedFile } from '../contract.js'

type ReadUpload = (upload: UploadedFile, limits: TypeLimits) => unknown
type ReadText = (text: string, limits: TypeLimits) => Steps<unknown>

const preparers = new WeakMap<ReadUpload, (upload: UploadedFile, limits: TypeLimits) => Steps<void>>()

const NOT_TEXT = failure('encoding.file')

/** The content of a file as text, or why it is none. It throws if the content has not been read. */
export function textOfUpload(upload: UploadedFile): string | Failure {
  const text = upload.text()
  if (text === undefined)
    throw new UsageError('FST_PARAM_NOT_SYNC', "parseSync cannot read a file's content; use parse")
  return text === BAD_ENCODING ? NOT_TEXT : text
}

function* readContent(upload: UploadedFile, read: ReadText, limits: TypeLimits): Steps<unknown> {
  const text = textOfUpload(upload)
  return text instanceof Failure ? text : yield* read(text, limits)
}

/** The `readUpload` of a type that parses a file's text. {@link prepareUpload} can do its work beforehand. */
export function contentReader(read: ReadText): ReadUpload {
  const prepared = new WeakMap<UploadedFile, unknown>()
  const readUpload: ReadUpload = (upload, limits) =>
    prepared.has(upload) ? prepared.get(upload) : runSteps(readContent(upload, read, limits))
  preparers.set(readUpload, function* (upload, limits) {
    if (!prepared.has(upload)) prepared.set(upload, yield* readContent(upload, read, limits))
  })
  return readUpload
}

/** Parses a file for a type in steps, and keeps the result for its `readUpload`. */
export function* prepareUpload(
  { readUpload }: TypeDefinition<unknown>,
  upload: UploadedFile,
  limits: TypeLimits,
): Steps<void> {
  const prepare = readUpload && preparers.get(readUpload)
  if (prepare !== undefined) yield* prepare(upload, limits)
}
