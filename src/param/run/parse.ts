import { UsageError } from '../../errors/usage-error.js'
import { BAD_ENCODING } from '../../i18n/failure.js'
import { standardTranslator } from '../../i18n/languages.js'
import { type Limits, resolveLimits } from '../../limits/limits.js'
import { type Entry, toFile, Upload } from '../../wire/entry.js'
import type { CompiledSet } from './compiled-set.js'
import { Input } from './input.js'
import { type ArgSources, sourcesOf } from './provenance.js'
import { type ParamIssue, report } from './report.js'
import { Run } from './run.js'

/** Query text, `URLSearchParams`, `FormData`, or a record by wire key with text or typed values. */
export type ParseInput = string | Iterable<readonly [string, unknown]> | Readonly<Record<string, unknown>>

/** Options of `parse` and `parseSync`. */
export interface ParseOptions {
  /** The language of the messages. Default English. */
  lang?: string | undefined
  /** Changes to the default limits. */
  limits?: Partial<Limits> | undefined
}

/** A refusal by `parse`. */
export interface ParseFailure {
  readonly ok: false
  readonly errors: ParamIssue[]
}

/** What one parameter's `parse` gives. */
export type ParseResult<T> = { readonly ok: true; readonly value: T } | ParseFailure

/** What a set's `parse` gives. `sources` is worked out when it is read. */
export type SetResult<A> =
  { readonly ok: true; readonly value: A; readonly sources: ArgSources<A> } | ParseFailure

class Success {
  readonly ok = true
  readonly value: Record<string, unknown>
  readonly #sorted: Input

  constructor(value: Record<string, unknown>, sorted: Input) {
    this.value = value
    this.#sorted = sorted
  }

  get sources(): ArgSources<Record<string, unknown>> {
    return sourcesOf(this.#sorted)
  }
}

function toEntries(input: Exclude<ParseInput, string>): Entry[] {
  if (typeof input !== 'object' || input === null) {
    throw new UsageError(
      'FST_PARAM_BAD_INPUT',
      `parse takes query text, URLSearchParams, FormData or a record, not ${String(input)}`,
    )
  }
  const pairs = Symbol.iterator in input ? [...(input as Iterable<Entry>)] : Object.entries(input)
  const hasFiles = (value: unknown): value is unknown[] =>
    Array.isArray(value) && value.some((item) => item instanceof Blob)
  return pairs
    .flatMap(([key, value]): Entry[] => (hasFiles(value) ? value.map((item) => [key, item]) : [[key, value]]))
    .map(([key, value]) => [key, value instanceof Blob ? new Upload(toFile(value)) : checkText(value)])
}

function checkText(value: unknown): unknown {
  if (Array.isArray(value))
    return value.every((item) => Object.is(checkText(item), item)) ? value : BAD_ENCODING
  return typeof value === 'string' && !value.isWellFormed() ? BAD_ENCODING : value
}

/** Reads the content of the files that a type will need as text. */
function withContents(entries: readonly Entry[], compiled: CompiledSet): Promise<Entry[]> {
  const needsContent = (key: string): boolean => {
    const { keys } = compiled.keyIndex()
    const type = (keys.form?.get(key) ?? keys.form?.get(key.replace(/\[\d*\]$/, '')))?.declaration.type
    return type?.readUpload !== undefined && type.kind !== 'file'
  }
  const load = async ([key, value]: Entry): Promise<Entry> =>
    value instanceof Upload && needsContent(key)
      ? [key, new Upload(value.file, new Uint8Array(await value.file.arrayBuffer()))]
      : [key, value]
  return Promise.all(entries.map(load))
}

/** Sorts one input into a set's slots. */
function takeInput(
  compiled: CompiledSet,
  input: ParseInput,
  limits: Limits,
  entries?: readonly Entry[],
): Input {
  const sorted = new Input(compiled.keyIndex(), limits, compiled.strict)
  if (typeof input === 'string') sorted.takeQuery(input, input.charCodeAt(0) === 63 ? 1 : 0)
  else
    sorted.takeEntries(
      entries ?? toEntries(input),
      Object.prototype.toString.call(input) === '[object FormData]' ? 'form' : 'query',
    )
  return sorted
}

function conclude(
  { problems, values, input: sorted }: Run,
  lang: string | undefined,
): SetResult<Record<string, unknown>> {
  if (problems === undefined) return new Success(values, sorted)
  return { ok: false, errors: report(problems, standardTranslator(lang), sorted.limits.errors).errors }
}

/** Runs a set on one input, outside a request. */
export async function parse(
  compiled: CompiledSet,
  input: ParseInput,
  options?: ParseOptions,
): Promise<SetResult<Record<string, unknown>>> {
  const entries = typeof input === 'string' ? undefined : await withContents(toEntries(input), compiled)
  const run = new Run(
    compiled,
    takeInput(compiled, input, resolveLimits(options?.limits), entries),
    undefined,
    true,
  )
  await run.check()
  return conclude(run, options?.lang)
}

/** As {@link parse}, for a set that never has to wait. */
export function parseSync(
  compiled: CompiledSet,
  input: ParseInput,
  options?: ParseOptions,
): SetResult<Record<string, unknown>> {
  if (compiled.firstLookup !== undefined) {
    throw new UsageError(
      'FST_PARAM_NOT_SYNC',
      `parseSync cannot wait for the async checker of "${compiled.firstLookup.declaration.key}"; use parse`,
    )
  }
  const run = new Run(compiled, takeInput(compiled, input, resolveLimits(options?.limits)), undefined, false)
  void run.check()
  return conclude(run, options?.lang)
}
