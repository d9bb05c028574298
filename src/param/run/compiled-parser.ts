import type { Scope } from '../../checkers/core/scope.js'
import type { Failure } from '../../i18n/failure.js'
import type { Member } from '../declare/declaration.js'
import type { Input } from './input.js'
import { gathering, ParserSource } from './parser-source.js'
import type { Place } from './place.js'

/** What a compiled parser needs of the run that calls it. `place` is that of the object, or absent at the top level. */
export interface Evaluator extends Scope {
  /** Reads a parameter and runs all its checkers. */
  evaluate(member: Member, input: Input, place: Place | undefined): unknown
  /** Runs a parameter's checkers from the one at `from`. */
  advance(member: Member, input: Input, place: Place | undefined, value: unknown, from: number): unknown
  /** Reports that one of a parameter's checkers has refused it. */
  refuse(member: Member, input: Input, place: Place | undefined, failure: Failure): unknown
}

/** Turns what was sent for one object into a result for each of its parameters, by name. */
export type CompiledParser = (
  run: Evaluator,
  input: Input,
  place: Place | undefined,
) => Record<string, unknown>

/** The plain way, and the meaning that a generated parser must keep. */
export function interpretedParser(members: readonly Member[]): CompiledParser {
  return (run, input, place) =>
    Object.fromEntries(
      members.flatMap((member) => {
        const result = run.evaluate(member, input, place)
        return result === undefined && member.declaration.omitsKey ? [] : [[member.name, result]]
      }),
    )
}

/**
 * Writes a parser for one set, so that each type and checker has a call site of its own and the
 * result has a fixed shape. Whatever does not simply pass or fail a checker is done again by
 * `run.evaluate`. The only outside text in it is the declared names, as JSON strings.
 */
export function generatedParser(members: readonly Member[]): CompiledParser | undefined {
  const source = new ParserSource()
  const blocks = members.map((member, at) => {
    const where = `${source.refer(member)}, input, place`
    return source.parameter(member, {
      sent: `byMember[${at}]`,
      parsed: `json === undefined ? undefined : json[${at}]`,
      otherwise: `v${at} = run.evaluate(${where})`,
      refuse: (step) => `v${at} = run.refuse(${where}, ${step}.explain(outcome))`,
    })
  })
  return source.compile(
    'run, input, place',
    `const limits = run.limits, byMember = input.byMember, json = input.json?.values
    ${blocks.join('')}${gathering(members)}return values`,
  )
}
