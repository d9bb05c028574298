import { DeclarationError } from '../../errors/declaration-error.js'
import { Failure } from '../../i18n/failure.js'
import { inspectValue } from '../../platform/node.js'
import { describeProblem, problemAtStartup } from '../check/startup-run.js'
import { checkAtStartup } from '../check/startup-steps.js'
import { copyValue, type Declaration, isOfType } from './declaration.js'
import { holdsSecret } from './secrets.js'

function verifyValue(declaration: Declaration, value: unknown, role: 'default' | 'example'): void {
  const { key, type, list, steps, nullable } = declaration
  const refuse = (cause: string): never => {
    const shown = holdsSecret(declaration) ? '' : ` ${inspectValue(value)}`
    throw new DeclarationError(
      role === 'default' ? 'FST_PARAM_BAD_DEFAULT' : 'FST_PARAM_BAD_EXAMPLE',
      key,
      `its ${role}${shown} ${cause}`,
    )
  }
  if (!isOfType(declaration, value))
    refuse(`is not ${list ? 'a list of values' : 'a value'} of the type ${type.name}`)
  if (value === null && nullable) return
  // Only the walk takes a file's rows through their checkers.
  if (type.table !== undefined && (value as unknown[]).length > 0) {
    if (role === 'default') refuse('must be [], since it is a file')
    return
  }
  if (list?.max !== undefined && (value as unknown[]).length > list.max)
    refuse(`has more than ${list.max} items`)
  if (type.structure !== undefined) {
    const problem = problemAtStartup(declaration, value, role === 'example')
    if (problem !== undefined) refuse(`is refused by ${problem.failure.code}: ${describeProblem(problem)}`)
    return
  }
  // An example that was in the future when it was written must not stop the server one day.
  const result = checkAtStartup(
    steps.map((step) => step.forOneUse()),
    copyValue(value),
    role === 'default',
  )
  if (result instanceof Failure)
    refuse(
      `is refused by ${result.code}: ${describeProblem({ param: key, failure: result, exposed: [[{ declaration }, value]] })}`,
    )
}

/** Throws if the parameter's own checkers refuse its default or one of its examples. */
export function verifyValues(declaration: Declaration): void {
  if (declaration.presence === 'default') verifyValue(declaration, declaration.default, 'default')
  for (const example of declaration.examples) verifyValue(declaration, example, 'example')
}
