import { Context, type Scope } from '../../checkers/core/scope.js'
import { UsageError } from '../../errors/usage-error.js'
import { canonicalValue, type Declaration, isOfType } from './declaration.js'

/** Calls the function of `withDefaultFrom`. It throws if that gives no value of the declared type. */
export function workOutDefault(declaration: Declaration, scope: Scope): unknown {
  const { key, type, list, defaultFrom } = declaration
  const value = canonicalValue(declaration, defaultFrom?.(new Context(key, scope)))
  if (value !== undefined && !(value instanceof Promise) && isOfType(declaration, value)) return value
  const wanted = `${list ? 'a list of values' : 'a value'} of the type ${type.name}`
  throw new UsageError(
    'FST_PARAM_BAD_OUTCOME',
    `The function in withDefaultFrom of "${key}" must return ${wanted}`,
  )
}
