import { DeclarationError } from '../errors/declaration-error.js'
import { hint } from '../i18n/nearest.js'

/** How much one request may ask of the server. Sizes are in bytes. */
export interface Limits {
  /** Keys in the query and the body together. Default 10,000. */
  readonly keys: number
  /** Items of one list or map. Default 1,000. */
  readonly listItems: number
  /** Nesting of JSON and YAML. Default 64. */
  readonly jsonDepth: number
  /** One uploaded file. Default 25 MiB. */
  readonly fileSize: number
  /** All uploaded files together. Default 50 MiB. */
  readonly totalFileSize: number
  /** One file that is read as YAML, which costs far more than its size to parse. Default 1 MiB. */
  readonly yamlSize: number
  /** Uploaded files. Default 20. */
  readonly files: number
  /** Plain files that all requests under way hold in memory together. Further ones wait on disk. Default 256 MiB. */
  readonly uploadMemory: number
  /** Milliseconds that a request waits for its share of `uploadMemory`. Default 10,000. */
  readonly uploadWait: number
  /** Estimated microseconds that one request may spend on values that are slow to read, such as patterns. Default 50,000. */
  readonly readCost: number
  /** Errors listed in one refusal. Default 50. */
  readonly errors: number
  /** Milliseconds for one call of an async checker. Default 10,000. */
  readonly checkerTimeout: number
  /** Lookups under way at once for one list. Default 8. */
  readonly concurrency: number
}

/** The limits that hold unless an app sets others. */
export const DEFAULT_LIMITS: Limits = Object.freeze({
  keys: 10_000,
  listItems: 1000,
  jsonDepth: 64,
  fileSize: 25 * 2 ** 20,
  totalFileSize: 50 * 2 ** 20,
  yamlSize: 2 ** 20,
  files: 20,
  uploadMemory: 256 * 2 ** 20,
  uploadWait: 10_000,
  readCost: 50_000,
  errors: 50,
  checkerTimeout: 10_000,
  concurrency: 8,
})

/** The option `refuseNul` goes wherever the limits go. A symbol survives a copy, and is no limit that an app could name. */
const REFUSES_NUL = Symbol('refuseNul')

/** The limits with the option `refuseNul`, which is checked. */
export function withRefuseNul(limits: Limits, refuseNul: boolean | undefined): Limits {
  if (typeof (refuseNul ?? false) !== 'boolean')
    throw new DeclarationError('FST_PARAM_BAD_OPTION', undefined, 'refuseNul must be true or false')
  return refuseNul ? Object.freeze({ ...limits, [REFUSES_NUL]: true }) : limits
}

/** Whether a check under these limits refuses U+0000. */
export function refusesNul(limits: Limits): boolean {
  return REFUSES_NUL in limits
}

/** The defaults with an app's changes, which are checked. */
export function resolveLimits(changes: Partial<Limits> | undefined): Limits {
  if (changes === undefined) return DEFAULT_LIMITS
  const given = Object.entries(changes).filter(([, value]) => value !== undefined)
  for (const [name, value] of given) {
    const refuse = (cause: string): never => {
      throw new DeclarationError('FST_PARAM_BAD_OPTION', undefined, `limits.${name} ${cause}`)
    }
    if (!Object.hasOwn(DEFAULT_LIMITS, name))
      refuse(`is not a limit; ${hint(name, Object.keys(DEFAULT_LIMITS))}`)
    if (!(value >= 1 && (Number.isInteger(value) || value === Infinity))) {
      refuse('must be a whole number from 1 up, or Infinity')
    }
  }
  return Object.freeze({ ...DEFAULT_LIMITS, ...Object.fromEntries(given) })
}
