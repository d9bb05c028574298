import { type DeclarationCode, DeclarationError } from '../errors/declaration-error.js'
import { hint } from '../i18n/nearest.js'

/** Where a mistake stands. Lines and columns count from 1. */
export interface Place {
  readonly file?: string | undefined
  readonly line?: number | undefined
  readonly column?: number | undefined
}

/** A mistake in checker text, a file or an operator's value. The message starts with its place. */
export class ConfigError extends DeclarationError {
  override readonly param: string | undefined
  readonly file: string | undefined
  /** Counted from 1. Checker text has one only if it spans several lines. */
  readonly line: number | undefined
  /** Counted from 1. */
  readonly column: number | undefined

  /** @internal */
  constructor(code: DeclarationCode, message: string, place: Place = {}, param?: string) {
    super(code, undefined, message)
    this.param = param
    this.file = place.file
    this.line = place.line
    this.column = place.column
  }
}

/** A place as editors link it, or in words where there is no file. */
export function describePlace({ file, line, column }: Place): string {
  if (file !== undefined) return [file, line, column].filter((part) => part !== undefined).join(':')
  return [line && `line ${line}`, column && `column ${column}`].filter(Boolean).join(', ')
}

/** The error for a cause at a place. */
export function errorAt(code: DeclarationCode, place: Place, cause: string, param?: string): ConfigError {
  const parts = [describePlace(place), param !== undefined && `Parameter ${quote(param)}`, cause]
  return new ConfigError(code, parts.filter(Boolean).join(': '), place, param)
}

/** Outside text for a message: in quotes, on one line and short. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 100 ? `${text.slice(0, 100)}…` : text)
}

/** Throws unless the condition on a call's arguments holds. */
export function demandOption(condition: unknown, cause: string): asserts condition {
  if (!condition) throw new ConfigError('FST_PARAM_BAD_OPTION', cause)
}

/** Throws unless `options` is an object with none but the known names. */
export function demandOptions(owner: string, options: unknown, known: readonly string[]): void {
  demandOption(typeof options === 'object' && options !== null, `${owner} takes its options as an object`)
  for (const name of Object.keys(options)) {
    if (!known.includes(name)) demandOption(false, `${owner} has no option "${name}"; ${hint(name, known)}`)
  }
}
