import { appText } from '../i18n/message.js'
import type { Declaration, Source } from '../param/declare/declaration.js'
import type { CompiledSet } from '../param/run/compiled-set.js'
import { faultProblem, type Problem } from '../param/run/report.js'
import type { WireFault } from '../wire/fault.js'
import { declarationsAt } from './declarations.js'

/** The problem of a fault that ended the reading of a body. It is worded with the label of the parameter concerned. */
export function problemOf(
  fault: WireFault,
  declaration: Declaration | undefined,
  source: Source = 'form',
): Problem {
  const problem = faultProblem(fault, source)
  if (declaration === undefined || fault.param === '') return problem
  const { key, label } = declaration
  return { ...problem, param: key, title: label === undefined ? key : appText(label) }
}

/** As {@link problemOf}, for the parameter that the fault's key leads to. */
export function formProblem(fault: WireFault, set: CompiledSet): Problem {
  return problemOf(fault, declarationsAt(set, fault.param)[0])
}
