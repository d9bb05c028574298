import { Scope } from '../checkers/core/scope.js'
import { andThen, type Eventually } from '../checkers/core/sequence.js'
import { UsageError } from '../errors/usage-error.js'
import { standardLocale, standardTranslator } from '../i18n/languages.js'
import { isPlainObject } from '../json/plain.js'
import { DEFAULT_LIMITS, type Limits, resolveLimits, withRefuseNul } from '../limits/limits.js'
import { type Entry, toFile, Upload } from '../wire/entry.js'
import { type Checked, walk } from './check/run.js'
import type { CompiledSet } from './declare/compiled-set.js'
import { type Declaration, declarationsIn, NONE, type SetModel } from './declare/declaration.js'
import { declarationsAt, needsContent } from './describe/tree.js'
import { asSentJson, mindsJson } from './intake/as-json.js'
import { keyIndexOf } from './intake/key-index.js'
import { fromRecord } from './intake/sent.js'
import { takeInEntries } from './intake/take-in.js'
import { Budget } from './intake/tree.js'
import { type ArgSources, sourcesOf } from './read/provenance.js'
import { Reader } from './reader.js'
import { type ParamIssue, report } from './report/report.js'

/** Query text, `URLSearchParams`, `FormData`, or a record by wire key with text or typed values. */
export type ParseInput = string | Iterable<readonly [string, unknown]> | Readonly<Record<string, unknown>>

/** Options of `parse` and `parseSync`. */
export interface ParseOptions {
  /** The language of the messages. Default English. */
  lang?: string | undefined
  /** Changes to the default limits. */
  limits?: Partial<Limits> | undefined
  /** Refuses U+0000 in any text or name of any declared value. Default `false`. */
  refuseNul?: boolean | undefined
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

type Result = SetResult<Record<string, unknown>>

class Success {
  readonly ok = true
  readonly value: Record<string, unknown>
  readonly #checked: Checked

  constructor(checked: Checked) {
    this.value = checked.values
    this.#checked = checked
  }

  get sources(): ArgSources<Record<string, unknown>> {
    return sourcesOf(this.#checked.sent())
  }
}

/** For a set that minds JSON, what JSON could write in an object is read as that JSON. */
function toEntries(input: Exclude<ParseInput, string>, set: SetModel): Entry[] {
  if (typeof input !== 'object' || input === null) {
    throw new UsageError(
      'FST_PARAM_BAD_INPUT',
      `parse takes query text, URLSearchParams, FormData or a record, not ${String(input)}`,
    )
  }
  const pairs = Symbol.iterator in input ? [...(input as Iterable<Entry>)] : Object.entries(input)
  const isJson = !(Symbol.iterator in input) && mindsJson(set)
  const hasFiles = (value: unknown): value is unknown[] =>
    Array.isArray(value) && value.some((item) => item instanceof Blob)
  return pairs
    .flatMap(([key, value]): Entry[] => (hasFiles(value) ? value.map((item) => [key, item]) : [[key, value]]))
    .map(([key, value]) => [key, (isJson && asSentJson(value)) || fromRecord(value)])
}

/** A value with the content of each file in it read. The depth limit ends the walk of a record that contains itself. */
async function loaded(value: unknown, depth: number): Promise<unknown> {
  const file = value instanceof Upload ? value.file : value instanceof Blob ? toFile(value) : undefined
  if (file !== undefined) return new Upload(file, new Uint8Array(await file.arrayBuffer()))
  if (depth === 0) return value
  if (Array.isArray(value)) return Promise.all(value.map((item) => loaded(item, depth - 1)))
  if (!isPlainObject(value)) return value
  const members = Object.entries(value).map(async ([key, item]) => [key, await loaded(item, depth - 1)])
  return Object.fromEntries(await Promise.all(members))
}

/** Reads the content of the files that a type will need as text. It makes no promise if there are none. */
function withContents(entries: Entry[], compiled: CompiledSet): Eventually<Entry[]> {
  const readsFile = (declaration: Declaration): boolean =>
    declaration.type.upload === true && needsContent(declaration)
  const isNeeded = ([key, value]: Entry): boolean => {
    const targets = typeof value === 'object' ? declarationsAt(compiled, key) : []
    return value instanceof Upload
      ? targets.some(needsContent)
      : targets.flatMap(declarationsIn).some(readsFile)
  }
  const load = async (entry: Entry): Promise<Entry> =>
    isNeeded(entry) ? [entry[0], await loaded(entry[1], DEFAULT_LIMITS.jsonDepth)] : entry
  return entries.some(isNeeded) ? Promise.all(entries.map(load)) : entries
}

const readers = new WeakMap<CompiledSet, Reader>()

function checkText(compiled: CompiledSet, text: string, scope: Scope, canWait: boolean): Eventually<Checked> {
  let reader = readers.get(compiled)
  if (reader === undefined) {
    reader = new Reader(keyIndexOf(compiled))
    readers.set(compiled, reader)
  }
  const queryAt = text.charCodeAt(0) === 63 ? 1 : 0
  return reader.check(
    { url: text, queryAt, respell: undefined, form: undefined, others: NONE },
    scope,
    canWait,
  )
}

function conclude(checked: Checked, { errors: max }: Limits, lang: string | undefined): Result {
  if (checked.problems === undefined) return new Success(checked)
  return { ok: false, errors: report(checked.problems, standardTranslator(lang), max).errors }
}

/** Checks one input. `entries`, if given, are the input with its files read. Unless it `canWait`, it makes no promise. */
function check(
  compiled: CompiledSet,
  input: ParseInput,
  options: ParseOptions | undefined,
  canWait: boolean,
  entries?: readonly Entry[],
): Eventually<Result> {
  const limits = withRefuseNul(resolveLimits(options?.limits), options?.refuseNul)
  const lang = options?.lang
  const scope = new Scope(limits, undefined)
  scope.localeOf = () => standardLocale(lang)
  const checked =
    typeof input === 'string'
      ? checkText(compiled, input, scope, canWait)
      : walk(
          takeInEntries(
            keyIndexOf(compiled),
            entries ?? toEntries(input, compiled),
            Object.prototype.toString.call(input) === '[object FormData]' ? 'form' : 'query',
            Budget.of(scope),
          ),
          scope,
          canWait,
        )
  return andThen(checked, (found) => conclude(found, limits, lang))
}

/** Runs a set on one input, outside a request. It makes a promise only if it has to wait. */
export function parseEventually(
  compiled: CompiledSet,
  input: ParseInput,
  options?: ParseOptions,
): Eventually<Result> {
  return andThen(
    typeof input === 'string' ? undefined : withContents(toEntries(input, compiled), compiled),
    (entries) => check(compiled, input, options, true, entries),
  )
}

/** As {@link parseEventually}, always with a promise. */
export async function parse(
  compiled: CompiledSet,
  input: ParseInput,
  options?: ParseOptions,
): Promise<Result> {
  return parseEventually(compiled, input, options)
}

/** As {@link parse}, for a set that never has to wait. */
export function parseSync(compiled: CompiledSet, input: ParseInput, options?: ParseOptions): Result {
  const { firstLookup } = compiled
  if (firstLookup !== undefined) {
    throw new UsageError(
      'FST_PARAM_NOT_SYNC',
      `parseSync cannot wait for the async checker of "${firstLookup.key}"; use parse`,
    )
  }
  return check(compiled, input, options, false) as Result
}
