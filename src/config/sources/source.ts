import type { SetModel } from '../../param/declare/declaration.js'
import { ParamSet } from '../../param/declare/set.js'
import { demandOption, demandOptions, type Place } from '../config-error.js'
import type { Path } from './path.js'

/** A key in a source that no parameter has. Its value is never shown. */
export interface UnusedKey {
  /** As the operator wrote it, such as `SHOP_PAGE_SISE`. */
  readonly key: string
  /** The key that was probably meant. */
  readonly suggestion: string | undefined
  /** A sentence for a log, with the place and the suggestion. */
  readonly message: string
}

/** The options that every source takes. */
export interface SourceOptions {
  /** What to do about a key that no parameter has. Default: `'throw'` for a file, else `'warn'`. */
  onUnused?: 'throw' | 'warn' | 'ignore' | ((unused: UnusedKey) => void) | undefined
  /** The sets that read this source. A key that any of them has is not unused. */
  sharedBy?: readonly ParamSet<unknown>[] | undefined
}

/** What an operator gave cannot be used. The message says why, and its origin is put before it. */
export class Unusable extends Error {}

/** What a source holds for one setting under one name. */
export interface Given {
  readonly path: Path
  /** A value of its own; or only the start of an object or of a list, whose contents are given one by one. */
  readonly form: 'value' | 'members' | 'rows'
  /** The values, as repeats of a key in a request. It may throw, so it is only called for a setting that is in use. */
  sent(): readonly unknown[]
  /** The name as the operator wrote it. */
  readonly key: string
  /** The variable, the option, or the file and line. Unlike `key`, it shows no name in a secret record. */
  readonly origin: string
  readonly place?: Place | undefined
  /** It is the content of the file that `NAME_FILE` points at, which is never shown. */
  readonly isFromFile?: boolean
  /** The variable that held it. One in a `.env` file has a place, but is plain text. */
  readonly variable?: string
}

/** How a value was written: under which name, and where. */
export type Written = Omit<Given, 'path' | 'form' | 'sent'>

/** All that a source holds for a set. */
export interface Findings {
  readonly given: readonly Given[]
  readonly unused: readonly (UnusedKey & { readonly place?: Place | undefined })[]
  /** Whether a key may be meant for someone else, so that it is never unused. */
  isShared?(key: string): boolean
}

/** The findings for a key that gives one setting a value. */
export function oneValue(path: Path, written: Written, sent: Given['sent']): Findings {
  return { given: [{ ...written, path, form: 'value', sent }], unused: [] }
}

/** The findings for several keys as one. */
export function joined(all: readonly Findings[]): Findings {
  return { given: all.flatMap(({ given }) => given), unused: all.flatMap(({ unused }) => unused) }
}

/** How one kind of source finds values. `others` are the sets that share it. */
export interface Reader {
  readonly kind: 'file' | 'env' | 'argv'
  read(set: SetModel, others: readonly SetModel[]): Findings
  /** What an operator writes to give this setting of the set a value. */
  usage(path: Path, set: SetModel): string
  /** What to do with the help, if the operator asked for it. */
  helpRequest?(set: SetModel): ((help: string) => void) | undefined
}

/** Where an operator's values come from: made by `fromFile`, `fromEnv` or `fromArgv`. */
export class ConfigSource {
  declare private readonly source: never
  /** @internal */
  readonly reader: Reader
  /** @internal */
  readonly onUnused: NonNullable<SourceOptions['onUnused']>
  /** @internal */
  readonly others: readonly SetModel[]

  /** @internal */
  constructor(reader: Reader, { onUnused = 'warn', sharedBy = [] }: SourceOptions) {
    demandOption(
      typeof onUnused === 'function' || ['throw', 'warn', 'ignore'].includes(onUnused),
      'onUnused must be "throw", "warn", "ignore" or a function',
    )
    demandOption(
      Array.isArray(sharedBy) && sharedBy.every((set) => set instanceof ParamSet),
      'sharedBy must be a list of sets',
    )
    this.reader = reader
    this.onUnused = onUnused
    this.others = sharedBy.map((set) => set.compiled)
  }
}

/** Throws unless a source's options are the common ones and its own. */
export function demandSourceOptions(owner: string, options: unknown, ...own: string[]): void {
  demandOptions(owner, options, [...own, 'onUnused', 'sharedBy'])
}

/** Throws unless a call was given a set and sources. */
export function demandSources(owner: string, set: unknown, sources: readonly unknown[]): void {
  demandOption(set instanceof ParamSet, `${owner} takes a set from param.set first`)
  demandOption(
    sources.every((source) => source instanceof ConfigSource),
    `${owner} takes sources after the set: call fromFile, fromEnv or fromArgv`,
  )
}
