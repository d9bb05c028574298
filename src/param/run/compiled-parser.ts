import { Replacement, type Step } from '../../checkers/core/contract.js'
import type { Scope } from '../../checkers/core/scope.js'
import { Failure } from '../../i18n/failure.js'
import type { Member } from '../declare/declaration.js'
import { checkAtStartup } from '../declare/startup-check.js'
import type { Slot } from './input.js'

/** What a compiled parser needs of the run that calls it. */
export interface Evaluator extends Scope {
  /** Reads a parameter and runs all its checkers. */
  evaluate(member: Member): unknown
  /** Runs a parameter's checkers from the one at `from`. */
  advance(member: Member, value: unknown, from: number): unknown
}

/** Turns a request's slots into the handler's values. */
export type CompiledParser = (run: Evaluator, slots: readonly Slot[]) => Record<string, unknown>

/** The plain way, and the meaning that a generated parser must keep. */
export function interpretedParser(members: readonly Member[]): CompiledParser {
  return (run) => Object.fromEntries(members.map((member) => [member.name, run.evaluate(member)]))
}

/** How many steps, from the first, can be run twice with no one the wiser. */
function countRepeatable(steps: readonly Step[]): number {
  const first = steps.findIndex(({ behaviour }) => behaviour.volatile || behaviour.lookup)
  return first === -1 ? steps.length : first
}

/** Source text, with the values that it refers to by name. */
class Source {
  readonly constants: unknown[] = []

  refer(value: unknown): string {
    return `c${this.constants.push(value) - 1}`
  }

  /** Runs steps on the variable `name`, and leaves the block `quick` at the first that does not pass. */
  steps(steps: readonly Step[], name: string): string {
    const run = ({ test, behaviour }: Step): string => {
      const call = `${this.refer(test)}(${name}, run)`
      if (behaviour.output === undefined) return `if (${call} !== true) break quick\n`
      return `if ((outcome = ${call}) !== true) { if (outcome instanceof Replacement) ${name} = outcome.value; else break quick }\n`
    }
    return steps.map(run).join('')
  }

  /** Reads the text in `raw` into the variable `name`. */
  read({ declaration }: Member, raw: string, name: string): string {
    return `if (typeof ${raw} !== 'string'${declaration.emptyAsMissing ? ` || ${raw} === ''` : ''}) break quick
      ${name} = ${this.refer(declaration.type.read)}(${raw}, limits)
      if (typeof ${name} === 'object' && ${name} instanceof Failure) break quick\n`
  }

  /** Sets the variable `name` for a parameter that was not sent, where that is always the same. */
  absent({ declaration }: Member, name: string): string {
    const { presence, steps } = declaration
    if (presence === 'optional') return 'if (raw === undefined) break done\n'
    const isFixed =
      presence === 'default' &&
      typeof declaration.default !== 'object' &&
      countRepeatable(steps) === steps.length
    const result = isFixed ? checkAtStartup(steps, declaration.default) : undefined
    if (!(result instanceof Replacement) || typeof result.value === 'object') return ''
    return `if (raw === undefined) { ${name} = ${this.refer(result.value)}; break done }\n`
  }

  /** Sets the variable `name` from well-behaved text, and leaves the block `quick` for anything else. */
  present(member: Member, name: string): string {
    const { type, list, itemSteps, steps } = member.declaration
    if (type.pairs !== undefined || type.upload) return ''
    const inline = countRepeatable(steps)
    const rest =
      inline < steps.length ? `${name} = run.advance(${this.refer(member)}, ${name}, ${inline})\n` : ''
    if (list === undefined)
      return `${this.read(member, 'raw', name)}${this.steps(steps.slice(0, inline), name)}${rest}break done\n`
    const max = list.max === undefined ? 'limits.listItems' : this.refer(list.max)
    const separator = list.separator === undefined ? undefined : this.refer(list.separator)
    const items = separator
      ? `typeof raw === 'string' ? raw.split(${separator}, Math.min(${max} + 1, 2 ** 31)) : undefined`
      : `typeof raw === 'string' ? [raw] : raw`
    return `const items = ${items}
      if (items === undefined || items.length > ${max}) break quick
      ${name} = new Array(items.length)
      for (let at = 0; at < items.length; at++) {
        let item = items[at]
        ${this.read(member, 'item', 'item')}${this.steps(itemSteps.slice(0, inline), 'item')}${name}[at] = item
      }
      ${this.steps(steps.slice(itemSteps.length, inline), name)}${rest}break done\n`
  }
}

let serial = 0

/**
 * Writes a parser for one set, so that each type and checker has a call site of its own and the
 * result has a fixed shape. It decides nothing: whatever does not simply pass is done again by
 * `run.evaluate`. The only outside text in it is the declared names, as JSON strings.
 */
export function generatedParser(members: readonly Member[]): CompiledParser {
  const source = new Source()
  const blocks = members.map(
    (member, at) => `let v${at}
    done: {
      const raw = slots[${at}]
      ${source.absent(member, `v${at}`)}quick: {
        ${source.present(member, `v${at}`)}}
      v${at} = run.evaluate(${source.refer(member)})
    }\n`,
  )
  // In a literal, only a computed `__proto__` makes a plain key.
  const fields = members.map(
    ({ name }, at) => `${name === '__proto__' ? '["__proto__"]' : JSON.stringify(name)}: v${at}`,
  )
  // The serial number keeps V8 from sharing one function, and its call sites, between equal sets.
  const body = `'use strict'
    ${source.constants.map((_, at) => `const c${at} = constants[${at}]`).join('\n')}
    return function parser${serial++}(run, slots) {
      const limits = run.limits
      let outcome
      ${blocks.join('')}return { ${fields.join(', ')} }
    }`
  return new Function('constants', 'Failure', 'Replacement', body)(source.constants, Failure, Replacement)
}
