import { type AnyChecker, bindChecker } from '../checkers/checker.js'
import { Step } from '../checkers/contract.js'
import { eachItem } from '../checkers/list.js'
import { listOf, reshape, TEXT } from '../checkers/subject.js'
import type { TypeDefinition } from '../types/contract.js'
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
    subject: { key, secret, shape: type.kind === 'list' ? listOf(TEXT) : type },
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
  let { subject } = declaration
  const added = checkers.map((checker) => {
    const step = bindChecker(checker, subject)
    subject = step.behaviour.output ?? subject
    return step
  })
  const steps = declaration.steps.concat(added)
  if (declaration.list !== undefined) {
    return amend(declaration, { subject, steps, listCheckers: declaration.listCheckers.concat(checkers) })
  }
  return amend(declaration, {
    subject,
    steps,
    itemSteps: steps,
    checkers: declaration.checkers.concat(checkers),
  })
}

/** The declaration as a list: its checkers so far apply to each item, and later ones to the whole. */
export function toList(declaration: Declaration, list: ListOptions): Declaration {
  const { subject, itemSteps } = declaration
  const steps = itemSteps.map((step) => new Step(step.code, eachItem(step, subject), {}))
  return amend(declaration, { list, steps, subject: reshape(subject, listOf(subject.shape)) })
}

/** Binds all checkers anew, after a change to what they may say about the value. */
export function rebind(declaration: Declaration): Declaration {
  const { list, checkers, listCheckers, itemSteps, steps, subject } = declare(
    declaration.key,
    declaration.type,
    declaration.secret,
  )
  const single = addCheckers(
    amend(declaration, { list, checkers, listCheckers, itemSteps, steps, subject }),
    declaration.checkers,
  )
  return declaration.list === undefined
    ? single
    : addCheckers(toList(single, declaration.list), declaration.listCheckers)
}
