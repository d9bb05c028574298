import { Replacement, type Step } from '../../checkers/core/contract.js'
import { Failure } from '../../i18n/failure.js'
import type { Declaration, Member } from '../declare/declaration.js'
import { readsNumbers } from './sorted-json.js'
import { checkAtStartup } from './startup-steps.js'

/** How many steps, from the first, have no side effect and always give the same verdict, so that they may run twice. */
export function countRepeatable(steps: readonly Step[]): number {
  const first = steps.findIndex(({ behaviour }) => behaviour.volatile || behaviour.lookup)
  return first === -1 ? steps.length : first
}

/** The source that joins one parameter's block to the function around it. */
export interface Frame {
  /** The expression for its value from a query or form. */
  readonly sent: string
  /** The expression for its value from JSON. */
  readonly parsed: string
  /** What runs if it does not simply pass. */
  readonly otherwise: string
  /** What runs in place of that if a step refuses a single value with `outcome`. It spares running the steps again. */
  refuse?(step: string): string
}

let serial = 0

/**
 * Source text, with the values that it refers to by name. In it, `break quick` gives a parameter up to the
 * plain way.
 */
export class ParserSource {
  private readonly constants: unknown[] = []

  refer(value: unknown): string {
    return `c${this.constants.push(value) - 1}`
  }

  /** Sets the variable `v0`, `v1`… to a parameter's result. */
  parameter(member: Member, { sent, parsed, otherwise, refuse }: Frame): string {
    const name = `v${member.index}`
    return `let ${name}
      done: {
        const sent = ${sent}, parsed = ${parsed}
        ${this.absent(member, name)}quick: {
          ${this.present(member, name, refuse)}}
        ${otherwise}
      }\n`
  }

  /** Runs steps on the variable `name`, as long as they pass. */
  private steps(steps: readonly Step[], name: string, refuse?: Frame['refuse']): string {
    const run = (step: Step): string => {
      const replacing =
        step.behaviour.output && `if (outcome instanceof Replacement) ${name} = outcome.value; else`
      const refusing =
        refuse &&
        `if (outcome === false || outcome instanceof Failure) { ${refuse(this.refer(step))}; break done } else`
      return `if ((outcome = ${this.refer(step.test)}(${name}, run)) !== true) { ${replacing ?? ''} ${refusing ?? ''} break quick }\n`
    }
    return steps.map(run).join('')
  }

  /** Turns the variable `name` from text, or from a JSON scalar of the right kind, into a value of the type. */
  private read({ type, emptyAsMissing, nullable, nullableItems }: Declaration, name: string): string {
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
  private absent({ declaration }: Member, name: string): string {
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
  private present(member: Member, name: string, refuse: Frame['refuse']): string {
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
        ${this.read(declaration, name)}${this.steps(steps.slice(0, inline), name, refuse)}${end}`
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

  /** Makes the function. It gives nothing where Node was started with --disallow-code-generation-from-strings. */
  compile<Parser>(parameters: string, body: string): Parser | undefined {
    // The serial number keeps V8 from sharing one function, and its call sites, between equal sets.
    const text = `'use strict'
      ${this.constants.map((_, at) => `const c${at} = constants[${at}]`).join('\n')}
      return function parser${serial++}(${parameters}) {
        let outcome
        ${body}
      }`
    try {
      return new Function('constants', 'Failure', 'Replacement', text)(this.constants, Failure, Replacement)
    } catch (error) {
      if (error instanceof EvalError) return undefined
      throw error
    }
  }
}

/** The source that gathers the variables `v0`, `v1`… by name in the object `values`. */
export function gathering(members: readonly Member[]): string {
  // `__proto__` only makes a plain key when it is computed in a literal.
  const field = ({ name, index }: Member): string =>
    `${name === '__proto__' ? '["__proto__"]' : JSON.stringify(name)}: v${index}`
  const first = members.findIndex(({ declaration }) => declaration.omitsKey)
  if (first === -1) return `const values = { ${members.map(field)} };\n`
  const later = members.slice(first).map((member) => {
    const { name, index, declaration } = member
    const store =
      name in Object.prototype
        ? `values = { ...values, ${field(member)} }`
        : `values[${JSON.stringify(name)}] = v${index}`
    return declaration.omitsKey ? `if (v${index} !== undefined) ${store}` : store
  })
  return `let values = { ${members.slice(0, first).map(field)} };\n${later.join(';\n')};\n`
}
