import { eachItem } from '../../checkers/builtin/list.js'
import { type AnyChecker, bindChecker } from '../../checkers/core/checker.js'
import { Step } from '../../checkers/core/contract.js'
import { listOf, reshape, TEXT } from '../../checkers/core/target.js'
import type { TypeDefinition } from '../../types/contract.js'
import type { Declaration, ListOptions } from './declaration.js'

const NONE: readonly never[] = Object.freeze([])

/** A required parameter with nothing else declared yet. */
export function declare(key: string, type: TypeDefinition<unknown>, secret = false): Declaration {
  return {
    key,
    type,
    list: undefined,
    checkers: NONE,
    listCheckers: NONE,
    itemSteps: NONE,
    steps: NONE,
    target: { key, secret, shape: type.kind === 'list' ? listOf(TEXT) : type },
    presence: 'required',
    default: undefined,
    defaultOrigin: undefined,
    sources: undefined,
    onRepeat: undefined,
    emptyAsMissing: false,
    secret,
    aliases: NONE,
    help: NONE,
    label: undefined,
    examples: NONE,
    group: undefined,
    seeAlso: NONE,
    hidden: false,
    deprecated: undefined,
  }
}

/** A changed copy. A spread with further fields would take V8's slow way, which shows at start-up. */
export function amend(declaration: Declaration, changes: Partial<Declaration>): Declaration {
  return Object.assign({ ...declaration }, changes)
}

/** The declaration with more checkers at the end, each bound to the last one's output. */
export function addCheckers(declaration: Declaration, checkers: readonly AnyChecker[]): Declaration {
  let { target } = declaration
  const added = checkers.map((checker) => {
    const step = bindChecker(checker, target)
    target = step.behaviour.output ?? target
    return step
  })
  const steps = declaration.steps.concat(added)
  if (declaration.list !== undefined) {
    return amend(declaration, { target, steps, listCheckers: declaration.listCheckers.concat(checkers) })
  }
  return amend(declaration, {
    target,
    steps,
    itemSteps: steps,
    checkers: declaration.checkers.concat(checkers),
  })
}

/** The declaration as a list: its checkers so far apply to each item, and later ones to the whole. */
export function toList(declaration: Declaration, list: ListOptions): Declaration {
  const { target, itemSteps } = declaration
  const steps = itemSteps.map((step) => new Step(step.code, eachItem(step, target), {}))
  return amend(declaration, { list, steps, target: reshape(target, listOf(target.shape)) })
}

/** Binds all checkers anew, after a change to what they may say about the value. */
export function rebind(declaration: Declaration): Declaration {
  const { list, checkers, listCheckers, itemSteps, steps, target } = declare(
    declaration.key,
    declaration.type,
    declaration.secret,
  )
  const single = addCheckers(
    amend(declaration, { list, checkers, listCheckers, itemSteps, steps, target }),
    declaration.checkers,
  )
  return declaration.list === undefined
    ? single
    : addCheckers(toList(single, declaration.list), declaration.listCheckers)
}
