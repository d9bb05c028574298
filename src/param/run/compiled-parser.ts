import { Replacement, type Step } from '../../checkers/core/contract.js'
import type { Scope } from '../../checkers/core/scope.js'
import { Failure } from '../../i18n/failure.js'
import type { Declaration, Member } from '../declare/declaration.js'
import type { Input } from './input.js'
import type { Place } from './place.js'
import { readsNumbers } from './sorted-json.js'
import { checkAtStartup } from './startup-steps.js'

/** What a compiled parser needs of the run that calls it. `place` is that of the object, or absent at the top level. */
export interface Evaluator extends Scope {
  /** Reads a parameter and runs all its checkers. */
  evaluate(member: Member, input: Input, place: Place | undefined): unknown
  /** Runs a parameter's checkers from the one at `from`. */
  advance(member: Member, input: Input, place: Place | undefined, value: unknown, from: number): unknown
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

/** How many steps, from the first, have no side effect and always give the same verdict, so that they may run twice. */
function countRepeatable(steps: readonly Step[]): number {
  const first = steps.findIndex(({ behaviour }) => behaviour.volatile || behaviour.lookup)
  return first === -1 ? steps.length : first
}

/**
 * Source text, with the values that it refers to by name. In it, `sent` is a parameter's value from a query or
 * form, and `parsed` its value from JSON. `break quick` gives the parameter up to the plain way.
 */
class Source {
  readonly constants: unknown[] = []

  refer(value: unknown): string {
    return `c${this.constants.push(value) - 1}`
  }

  /** Runs steps on the variable `name`, as long as they pass. */
  steps(steps: readonly Step[], name: string): string {
    const run = ({ test, behaviour }: Step): string => {
      const call = `${this.refer(test)}(${name}, run)`
      if (behaviour.output === undefined) return `if (${call} !== true) break quick\n`
      return `if ((outcome = ${call}) !== true) { if (outcome instanceof Replacement) ${name} = outcome.value; else break quick }\n`
    }
    return steps.map(run).join('')
  }

  /** Turns the variable `name` from text, or from a JSON scalar of the right kind, into a value of the type. */
  read({ type, emptyAsMissing, nullable, nullableItems }: Declaration, name: string): string {
    const read = this.refer(type.read)
    const mayBeEmpty = !emptyAsMissing && !nullable && !nullableItems
    const text = `if (typeof ${name} === 'string'${mayBeEmpty ? '' : ` && ${name} !== ''`}) {
        ${name} = ${read}(${name}, limits)
        if (typeof ${name} === 'object' && ${name} instanceof Failure) break quick
      } else `
    if (type.name === 'bool' && type.kind === 'bool')
      return `${text}if (typeof ${name} === 'boolean') ${name} = ${read}(${name} ? 'true' : 'false', limits); else break quick\n`
    if (!readsNumbers(type)) return `${text}break quick\n`
    if (type.name === 'float') return `${text}if (typeof ${name} !== 'number') break quick\n`
    // Adding zero turns -0 into 0.
    const exact = typeof type.min === 'bigint' ? `BigInt(${name})` : `${name} + 0`
    return `${text}if (Number.isInteger(${name}) && ${name} >= ${Number(type.min)} && ${name} <= ${Number(type.max)}) ${name} = ${exact}; else break quick\n`
  }

  /** Sets the variable `name` for a parameter that was not sent, where that is always the same. */
  absent({ declaration }: Member, name: string): string {
    const { presence, steps, nullable } = declaration
    const isAbsent = 'sent === undefined && parsed === undefined'
    if (presence === 'optional') return `if (${isAbsent}) break done\n`
    if (presence !== 'default' || declaration.type.structure !== undefined) return ''
    if (declaration.default === null && nullable) return `if (${isAbsent}) { ${name} = null; break done }\n`
    const isFixed = typeof declaration.default !== 'object' && countRepeatable(steps) === steps.length
    const result = isFixed ? checkAtStartup(steps, declaration.default) : undefined
    if (!(result instanceof Replacement) || typeof result.value === 'object') return ''
    return `if (${isAbsent}) { ${name} = ${this.refer(result.value)}; break done }\n`
  }

  /** Sets the variable `name` for a parameter that was sent once and simply passes. */
  present(member: Member, name: string): string {
    const { declaration } = member
    const { type, list, itemSteps, steps, nullable, sources, setSources } = declaration
    if (type.pairs !== undefined || type.upload || type.structure !== undefined) return ''
    // The work of a costly type is counted by the plain way, and must not be done twice.
    if (type.cost !== undefined || type.readAll !== undefined) return ''
    const inline = countRepeatable(steps)
    const start = `if (parsed !== undefined${type.readJson === undefined || readsNumbers(type) ? ' && sent !== undefined' : ''}) break quick
      ${nullable ? `if (parsed === null) { ${name} = null; break done }` : ''}\n`
    const end = `${inline < steps.length ? `${name} = run.advance(${this.refer(member)}, input, place, ${name}, ${inline})` : ''}
      break done\n`
    if (list === undefined) {
      return `${start}${name} = parsed === undefined ? sent : parsed
        ${this.read(declaration, name)}${this.steps(steps.slice(0, inline), name)}${end}`
    }
    // A header's list has quotes and white space, which a plain split knows nothing of.
    if (list.separator !== undefined && (sources ?? setSources)?.includes('header')) return ''
    const max = list.max === undefined ? 'limits.listItems' : this.refer(list.max)
    const texts =
      list.separator === undefined
        ? `typeof sent === 'string' ? [sent] : sent`
        : `typeof sent === 'string' && sent !== '' ? sent.split(${this.refer(list.separator)}, Math.min(${max} + 1, 2 ** 31)) : undefined`
    return `${start}const items = parsed !== undefined ? parsed : ${texts}
      if (!Array.isArray(items) || items.length > ${max}) break quick
      ${name} = new Array(items.length)
      for (let at = 0; at < items.length; at++) {
        let item = items[at]
        ${this.read(declaration, 'item')}${this.steps(itemSteps.slice(0, inline), 'item')}${name}[at] = item
      }
      ${this.steps(steps.slice(itemSteps.length, inline), name)}
      if (parsed !== undefined && input.isNested) input.count(items.length)
      ${end}`
  }
}

/** The source that returns the variables `v0`, `v1`… as an object by name. */
function returning(members: readonly Member[]): string {
  // `__proto__` only makes a plain key when it is computed in a literal.
  const field = ({ name, index }: Member): string =>
    `${name === '__proto__' ? '["__proto__"]' : JSON.stringify(name)}: v${index}`
  const first = members.findIndex(({ declaration }) => declaration.omitsKey)
  if (first === -1) return `return { ${members.map(field)} }`
  const later = members.slice(first).map((member) => {
    const { name, index, declaration } = member
    const store =
      name in Object.prototype
        ? `values = { ...values, ${field(member)} }`
        : `values[${JSON.stringify(name)}] = v${index}`
    return declaration.omitsKey ? `if (v${index} !== undefined) ${store}` : store
  })
  return `let values = { ${members.slice(0, first).map(field)} };\n${later.join(';\n')}\nreturn values`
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
      const sent = byMember[${at}], parsed = json === undefined ? undefined : json[${at}]
      ${source.absent(member, `v${at}`)}quick: {
        ${source.present(member, `v${at}`)}}
      v${at} = run.evaluate(${source.refer(member)}, input, place)
    }\n`,
  )
  // The serial number keeps V8 from sharing one function, and its call sites, between equal sets.
  const body = `'use strict'
    ${source.constants.map((_, at) => `const c${at} = constants[${at}]`).join('\n')}
    return function parser${serial++}(run, input, place) {
      const limits = run.limits, byMember = input.byMember
      const json = input.json?.values
      let outcome
      ${blocks.join('')}${returning(members)}
    }`
  return new Function('constants', 'Failure', 'Replacement', body)(source.constants, Failure, Replacement)
}
