import type { Member } from '../../param/declare/declaration.js'
import { ParamSet } from '../../param/declare/set.js'
import { demandOption, demandOptions, type Place } from '../config-error.js'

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

/** What a source holds for one parameter under one key. */
export interface Given {
  readonly member: Member
  /** The values, as repeats of a key in a request. */
  readonly sent: readonly unknown[]
  /** The variable, the option, or the file and line. */
  readonly origin: string
  readonly place?: Place
  /** Reads the values from the file that `NAME_FILE` points at. `sent` then holds only its path. */
  readonly load?: () => unknown[]
}

/** All that a source holds for a set. */
export interface Findings {
  readonly given: readonly Given[]
  readonly unused: readonly (UnusedKey & { readonly place?: Place })[]
}

/** How one kind of source finds values. `others` are the parameters of the sets that share it. */
export interface Reader {
  readonly kind: 'file' | 'env' | 'argv'
  read(members: readonly Member[], others: readonly Member[]): Findings
  /** What an operator writes to set this parameter. */
  usage(member: Member): string
  /** What to do with the help, if the operator asked for it. */
  helpRequest?(members: readonly Member[]): ((help: string) => void) | undefined
}

/** Where an operator's values come from: made by `fromFile`, `fromEnv` or `fromArgv`. */
export class ConfigSource {
  declare private readonly source: never
  /** @internal */
  readonly reader: Reader
  /** @internal */
  readonly onUnused: NonNullable<SourceOptions['onUnused']>
  /** @internal */
  readonly others: readonly Member[]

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
    this.others = sharedBy.flatMap((set) => set.compiled.members)
  }
}

/** Throws unless a source's options are the common ones and its own. */
export function demandSourceOptions(owner: string, options: unknown, ...own: string[]): void {
  demandOptions(owner, options, [...own, 'onUnused', 'sharedBy'])
}
