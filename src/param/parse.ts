import { UsageError } from '../errors/usage-error.js'
import { BAD_ENCODING } from '../i18n/failure.js'
import { standardVoice } from '../i18n/translator.js'
import { type Entry, toFile, Upload } from '../wire/entry.js'
import { type Limits, resolveLimits } from '../wire/limits.js'
import { Intake } from './intake.js'
import type { Program } from './program.js'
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
  readonly #intake: Intake

  constructor(value: Record<string, unknown>, intake: Intake) {
    this.value = value
    this.#intake = intake
  }

  get sources(): ArgSources<Record<string, unknown>> {
    return sourcesOf(this.#intake)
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
function withContents(entries: readonly Entry[], program: Program): Promise<Entry[]> {
  const needsContent = (key: string): boolean => {
    const { keys } = program.layout()
    const type = (keys.form?.get(key) ?? keys.form?.get(key.replace(/\[\d*\]$/, '')))?.declaration.type
    return type?.readUpload !== undefined && type.kind !== 'file'
  }
  const load = async ([key, value]: Entry): Promise<Entry> =>
    value instanceof Upload && needsContent(key)
      ? [key, new Upload(value.file, new Uint8Array(await value.file.arrayBuffer()))]
      : [key, value]
  return Promise.all(entries.map(load))
}

/** Sorts one input into a program's slots. */
function takeInput(program: Program, input: ParseInput, limits: Limits, entries?: readonly Entry[]): Intake {
  const intake = new Intake(program.layout(), limits, program.strict)
  if (typeof input === 'string') intake.takeQuery(input, input.charCodeAt(0) === 63 ? 1 : 0)
  else
    intake.takeEntries(
      entries ?? toEntries(input),
      Object.prototype.toString.call(input) === '[object FormData]' ? 'form' : 'query',
    )
  return intake
}

function conclude(
  { problems, values, intake }: Run,
  lang: string | undefined,
): SetResult<Record<string, unknown>> {
  if (problems === undefined) return new Success(values, intake)
  return { ok: false, errors: report(problems, standardVoice(lang), intake.limits.errors).errors }
}

/** Runs a program on one input, outside a request. */
export async function parse(
  program: Program,
  input: ParseInput,
  options?: ParseOptions,
): Promise<SetResult<Record<string, unknown>>> {
  const entries = typeof input === 'string' ? undefined : await withContents(toEntries(input), program)
  const run = new Run(
    program,
    takeInput(program, input, resolveLimits(options?.limits), entries),
    undefined,
    true,
  )
  await run.check()
  return conclude(run, options?.lang)
}

/** As {@link parse}, for a program that never has to wait. */
export function parseSync(
  program: Program,
  input: ParseInput,
  options?: ParseOptions,
): SetResult<Record<string, unknown>> {
  if (program.firstLookup !== undefined) {
    throw new UsageError(
      'FST_PARAM_NOT_SYNC',
      `parseSync cannot wait for the async checker of "${program.firstLookup.declaration.key}"; use parse`,
    )
  }
  const run = new Run(program, takeInput(program, input, resolveLimits(options?.limits)), undefined, false)
  void run.check()
  return conclude(run, options?.lang)
}
