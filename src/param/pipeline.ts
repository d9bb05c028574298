import { type AnyChecker, bindChecker } from '../checkers/checker.js'
import { Step } from '../checkers/contract.js'
import { eachItem } from '../checkers/list.js'
import { listOf, reshape, TEXT } from '../checkers/subject.js'
import type { Declaration, ListOptions } from './declaration.js'

/** The declaration without its list and checkers. */
export function withoutCheckers(declaration: Omit<Declaration, 'subject'>): Declaration {
  const { key, secret, type } = declaration
  const shape = type.kind === 'list' ? listOf(TEXT) : type
  return {
    ...declaration,
    list: undefined,
    checkers: [],
    listCheckers: [],
    itemSteps: [],
    steps: [],
    subject: { key, secret, shape },
  }
}

/** The declaration with more checkers at the end, each bound to the last one's output. */
export function addCheckers(declaration: Declaration, checkers: readonly AnyChecker[]): Declaration {
  let { subject } = declaration
  const steps = [...declaration.steps]
  for (const checker of checkers) {
    const step = bindChecker(checker, subject)
    subject = step.behaviour.output ?? subject
    steps.push(step)
  }
  if (declaration.list !== undefined) {
    return { ...declaration, subject, steps, listCheckers: [...declaration.listCheckers, ...checkers] }
  }
  return {
    ...declaration,
    subject,
    steps,
    itemSteps: steps,
    checkers: [...declaration.checkers, ...checkers],
  }
}

/** The declaration as a list: its checkers so far apply to each item, and later ones to the whole. */
export function toList(declaration: Declaration, list: ListOptions): Declaration {
  const { subject, itemSteps } = declaration
  const steps = itemSteps.map((step) => new Step(step.code, eachItem(step, subject), {}))
  return { ...declaration, list, steps, subject: reshape(subject, listOf(subject.shape)) }
}

/** Binds all checkers anew, after a change to what they may say about the value. */
export function rebind(declaration: Declaration): Declaration {
  const single = addCheckers(withoutCheckers(declaration), declaration.checkers)
  return declaration.list === undefined
    ? single
    : addCheckers(toList(single, declaration.list), declaration.listCheckers)
}
