import type { Vars } from '../../i18n/message.js'
import { isPlainObject } from '../../json/plain.js'
import { warn } from '../../platform/node.js'
import { demand } from './bind-error.js'

/** A call of a built-in checker, with its parameters as its signature writes them. */
export interface Call {
  readonly name: string
  readonly args?: readonly unknown[] | undefined
  readonly parameters?: readonly string[] | undefined
}

const warned = new Set<string>()

/** Warns once that arguments are ignored. Programs that pass them have been running, so they must go on starting. */
export function warnOfIgnored(call: string, key: string, cause: string): void {
  const message = `${call} of "${key}" ${cause}`
  if (warned.size < warned.add(message).size) warn(message, 'FST_PARAM_EXTRA_ARGUMENT')
}

/** The checkers that have never taken an argument too many in silence. */
const STRICT = new Set(['asciiDigits'])

/** Refuses more arguments than a checker has parameters, or warns of them. */
export function judgeSurplus({ name, args = [], parameters = [] }: Call, key: string): void {
  if (args.length <= parameters.length || parameters.some((one) => one.startsWith('...'))) return
  if (args.slice(parameters.length).every((arg) => arg === undefined)) return
  const cause = `was given ${args.length} argument${args.length === 1 ? '' : 's'}, but is ${name}(${parameters.join(', ')})`
  demand(!STRICT.has(name), cause)
  warnOfIgnored(name, key, `${cause}; the rest is ignored`)
}

function isFigure(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isFigure)
  return value instanceof Date || /^(?:string|number|bigint|boolean)$/.test(typeof value)
}

/**
 * A checker's plain arguments by the names of its parameters, or those of the one checker that it wraps.
 * Of a secret's it gives only the bounds, since any other could be the secret itself.
 */
export function figuresOf({ name, args = [], parameters = [] }: Call, isSecret: boolean): Vars | undefined {
  const inner = args.flatMap((arg) => (arg as { recipe?: Call } | undefined)?.recipe ?? [])
  if (inner.length > 0) return inner.length === 1 ? figuresOf(inner[0] as Call, isSecret) : undefined
  const figures = parameters.flatMap((parameter, at) => {
    const written = /\w+/.exec(parameter)?.[0]
    const own = written !== 'bound' ? written : /Most|Less/.test(name) ? 'max' : 'min'
    const value = parameter.startsWith('...') ? listed(args.slice(at)) : args[at]
    return isFigure(value) && (!isSecret || own === 'min' || own === 'max') ? [[own, value]] : []
  })
  return figures.length === 0 ? undefined : Object.fromEntries(figures)
}

/** Any number of arguments, which may also come as one array, or as choices with their descriptions. */
function listed(args: readonly unknown[]): unknown[] | undefined {
  const [first] = args
  if (args.length === 1 && isPlainObject(first)) return Object.keys(first)
  return args.length === 0 ? undefined : args.flat().filter(isFigure)
}
