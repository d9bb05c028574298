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

  /** Runs steps on the variable `name`, as long as they pass. */
  steps(steps: readonly Step[], name: string): string {
    const run = ({ test, behaviour }: Step): string =>
      `if ((outcome = ${this.refer(test)}(${name}, scope)) !== true) {
        ${behaviour.output ? `if (outcome instanceof Replacement) ${name} = outcome.value; else` : ''} break quick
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

  /** Reads and checks a plain parameter in the variable `name`. A list is an array, which this replaces with a new one. */
  plain(declaration: Declaration, name: string, isJson: boolean): string {
    const { list, itemSteps, steps } = declaration
    if (!arePure(steps))
      return `${this.read(declaration, name, isJson)}${name} = new Unchecked(${name}); open = true\n`
    if (list === undefined) return this.read(declaration, name, isJson) + this.steps(steps, name)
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

  /** Sets `result` to an object's values from the variables `v0`, `v1`…, or to an `Unfinished` if `open` is or must be set. */
  finish(keyIndex: KeyIndex): string {
    const { members, rules, checks } = keyIndex.set
    const unfinished = `result = new Unfinished(${this.refer(keyIndex)}, [${members.map(({ index }) => `v${index}`)}])`
    if (rules.length + checks.length > 0) return `${unfinished}\n`
    const absents = members.map(({ declaration }) => fixedAbsent(declaration))
    const isOpen = members.flatMap(({ index }) => (absents[index] ? [] : `v${index} === undefined`))
    const defaults = absents.map((absent, index) =>
      absent?.value === undefined
        ? ''
        : `if (v${index} === undefined) v${index} = ${this.refer(absent.value)}\n`,
    )
    return `if (${['open', ...isOpen].join(' || ')}) ${unfinished}
      else { ${defaults.join('')}${gathering(members)} }\n`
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
