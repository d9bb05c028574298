import { Replacement, type Step } from '../../checkers/core/contract.js'
import { Failure } from '../../i18n/failure.js'
import { checkAtStartup } from '../check/startup-steps.js'
import type { Declaration, Member, SetModel } from '../declare/declaration.js'
import type { KeyIndex } from '../intake/key-index.js'
import { Handed, Unchecked, Unfinished } from './hand-over.js'

// Generated code gives each type and checker a call site of its own, and each result a fixed shape. It only
// arranges calls: at `break quick` a value is handed to the walk, which alone knows what a blank or a fault means.

/** Whether steps cost little, call none of the app's code and always give the same verdict, so that they may run twice. */
export function arePure(steps: readonly Step[]): boolean {
  return steps.every(({ behaviour }) => !behaviour.volatile && !behaviour.lookup && !behaviour.cost)
}

/** The last of these steps, if it is a lookup and the others are pure. */
export function closingLookup(steps: readonly Step[]): Step | undefined {
  const last = steps.at(-1)
  return last?.behaviour.lookup && !last.behaviour.cost && arePure(steps.slice(0, -1)) ? last : undefined
}

/** Whether a parameter is a plain value, or a list of them, that generated code can accept or at least read. */
export function isPlain({ notation, type, steps, list, secret }: Declaration, { rules }: SetModel): boolean {
  if (notation ?? type.structure ?? type.pairs ?? type.upload ?? type.cost ?? type.readAll) return false
  // Concealing a secret in the app's own words takes the text that was sent.
  if (!arePure(steps)) return list === undefined && !secret
  // A rule may ask for a value as it was read, which an editor would have changed.
  return rules.length === 0 || !steps.some(({ behaviour }) => behaviour.output)
}

/** The value of a parameter that is not sent, if that is always the same. */
function fixedAbsent({
  presence,
  steps,
  nullable,
  default: value,
  defaultFrom,
}: Declaration): { value: unknown } | undefined {
  if (presence !== 'default')
    return presence === 'optional' && !defaultFrom ? { value: undefined } : undefined
  if (value === null && nullable) return { value }
  const result = typeof value !== 'object' && arePure(steps) ? checkAtStartup(steps, value) : undefined
  return result instanceof Replacement && typeof result.value !== 'object' ? result : undefined
}

let serial = 0

/** The source text of one function, with the values that it refers to. The only outside text in it is declared names and keys, as JSON strings. */
export class Code {
  private readonly constants: unknown[] = []

  refer(value: unknown): string {
    return `c${this.constants.push(value) - 1}`
  }

  /** Runs steps on the variable `name`, and leaves the block at the first that does not pass. */
  steps(steps: readonly Step[], name: string, block = 'quick'): string {
    const run = ({ test, behaviour }: Step): string =>
      `if ((outcome = ${this.refer(test)}(${name}, scope)) !== true) {
        ${behaviour.output ? `if (outcome instanceof Replacement) ${name} = outcome.value; else` : ''} break ${block}
      }\n`
    return steps.map(run).join('')
  }

  /** Turns the variable `name` from text, or with `isJson` from a JSON scalar, into a value of the type. */
  private read({ type, exactJson }: Declaration, name: string, isJson: boolean): string {
    const read = (text: string): string =>
      `if (typeof (${name} = ${this.refer(type.read)}(${text}, limits)) === 'object' && ${name} instanceof Failure) break quick`
    // A type that has a way of its own to read JSON is shown the source, unless it says that the value will do.
    if (isJson && type.readJson !== undefined && !type.readsJsonValues) return 'break quick\n'
    const takesText = !isJson || !exactJson || type.schema.type === 'string'
    let source = takesText ? `if (typeof ${name} === 'string' && ${name} !== '') { ${read(name)} } else ` : ''
    if (isJson && type.kind === 'bool')
      source += `if (typeof ${name} === 'boolean') { ${read(`${name} ? 'true' : 'false'`)} } else `
    if (isJson && type.readsJsonValues)
      source += `if (typeof ${name} !== 'number' || !${this.refer(type.is)}(${name})) `
    return `${source}break quick\n`
  }

  /** Runs a single value's pure checkers, up to a closing lookup. If more is to do, the walk need not read it again. */
  private checks(steps: readonly Step[], name: string): string {
    const lookup = closingLookup(steps)
    const own = lookup === undefined ? steps : steps.slice(0, -1)
    const gap = lookup && `${name} = new Unchecked(read, ${this.refer(lookup)}, ${name}); open = true;`
    return `const read = ${name}
      ${arePure(own) ? `checks: { ${this.steps(own, name, 'checks')}${gap ?? ''} break done }` : ''}
      ${name} = new Unchecked(read); open = true\n`
  }

  /** Reads and checks a plain parameter in the variable `name`. A list is an array, which this replaces with a new one. */
  plain(declaration: Declaration, name: string, isJson: boolean): string {
    const { list, itemSteps, steps, secret } = declaration
    if (list === undefined)
      return (
        this.read(declaration, name, isJson) + (secret ? this.steps(steps, name) : this.checks(steps, name))
      )
    return `if (!Array.isArray(${name}) || ${name}.length > ${this.maxOf(declaration)}) break quick
      const items = ${name}
      ${name} = new Array(items.length)
      for (let index = 0; index < items.length; index++) {
        let item = items[index]
        ${this.read(declaration, 'item', isJson)}${this.steps(itemSteps, 'item')}${name}[index] = item
      }
      ${this.steps(steps.slice(itemSteps.length), name)}`
  }

  /** The most items of a list. */
  maxOf({ list }: Declaration): string {
    return list?.max === undefined ? 'limits.listItems' : this.refer(list.max)
  }

  /**
   * Sets `result` to an object's values from the variables `v0`, `v1`…, or to an `Unfinished` if `open` is set or
   * the walk has more to do. Unless it `isLast`, the query is yet to be read for the same parameters.
   */
  finish(keyIndex: KeyIndex, isLast: boolean): string {
    const { members, rules, checks } = keyIndex.set
    const unfinished = `new Unfinished(${this.refer(keyIndex)}, [${members.map(({ index }) => `v${index}`)}], result)`
    if (!isLast || rules.length + checks.length > 0) return `result = ${unfinished}\n`
    const absents = members.map(({ declaration }) => fixedAbsent(declaration))
    const areThere = members.flatMap(({ index }) => (absents[index] ? [] : `v${index} !== undefined`))
    const defaults = absents.map((absent, index) =>
      absent?.value === undefined
        ? ''
        : `if (v${index} === undefined) v${index} = ${this.refer(absent.value)}\n`,
    )
    return `${defaults.join('')}if (${areThere.join(' && ') || true}) { ${gathering(members)} }
      if (open || result === undefined) result = ${unfinished}\n`
  }

  /** Makes the function. It throws an `EvalError` where code may not be generated. */
  compile<Made>(parameters: string, body: string): Made {
    const given = { constants: this.constants, Failure, Replacement, Handed, Unchecked, Unfinished }
    // The serial number keeps V8 from sharing one function, and its call sites, between equal sets.
    const text = `'use strict'
      ${this.constants.map((_, at) => `const c${at} = constants[${at}]`).join('\n')}
      return function quick${serial++}(${parameters}) {
        let outcome, result
        ${body}
      }`
    return new Function(...Object.keys(given), text)(...Object.values(given))
  }
}

/** The source that gathers the variables `v0`, `v1`… by name in `result`. */
function gathering(members: readonly Member[]): string {
  // `__proto__` only makes a plain key when it is computed in a literal.
  const field = ({ name, index }: Member): string =>
    `${name === '__proto__' ? '["__proto__"]' : JSON.stringify(name)}: v${index}`
  const first = members.findIndex(({ declaration }) => declaration.omitsKey)
  if (first === -1) return `result = { ${members.map(field)} }`
  const later = members.slice(first).map((member) => {
    const { name, index, declaration } = member
    const store =
      name in Object.prototype
        ? `result = { ...result, ${field(member)} }`
        : `result[${JSON.stringify(name)}] = v${index}`
    return declaration.omitsKey ? `if (v${index} !== undefined) ${store}` : store
  })
  return `result = { ${members.slice(0, first).map(field)} };\n${later.join(';\n')}`
}
