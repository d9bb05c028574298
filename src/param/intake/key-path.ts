import type { Declaration } from '../declare/declaration.js'

// A key such as `items[0].sku` is never split in advance. Each level of the declaration takes its own
// step off the front, and hands the rest, here `[0].sku` and then `.sku`, to the level below.

/** One step of a key, and the steps that follow it. */
export interface KeyStep {
  readonly name: string
  readonly rest: string
}

const OPEN = 91
const DOT = 46

/** Whether the character at a position starts a step. */
export function startsStep(key: string, at: number): boolean {
  const code = key.charCodeAt(at)
  return code === OPEN || code === DOT
}

/** Takes `[name]` or `.name` off the front. It gives nothing for a bracket that is never closed. */
export function firstStep(rest: string): KeyStep | undefined {
  if (rest.charCodeAt(0) === DOT) {
    let end = 1
    while (end < rest.length && !startsStep(rest, end)) end++
    return { name: rest.slice(1, end), rest: rest.slice(end) }
  }
  let end = rest.indexOf(']')
  while (end !== -1 && end + 1 < rest.length && !startsStep(rest, end + 1)) end = rest.indexOf(']', end + 1)
  return end === -1 ? undefined : { name: rest.slice(1, end), rest: rest.slice(end + 1) }
}

/** The step to an entry of a record or map. Where its values have no members, a name after a dot may hold dots. */
export function entryStep(rest: string, value?: Declaration): KeyStep | undefined {
  if (rest.charCodeAt(0) !== DOT || value?.type.structure !== undefined) return firstStep(rest)
  const end = rest.search(value?.list === undefined ? /\[|$/ : /\[|\.\d+$|$/)
  return { name: rest.slice(1, end), rest: rest.slice(end) }
}

/** Steps as the key that they are inside the object: `[size][max]` is `size[max]`. */
export function relativeKey(rest: string): string {
  const step = firstStep(rest)
  return step === undefined ? rest : step.name + step.rest
}

/** The key of a member of an object whose own key is `parent`, in bracket form. */
export function nestedKey(parent: string, key: string): string {
  const open = key.endsWith(']') ? key.indexOf('[') : -1
  return open > 0 ? `${parent}[${key.slice(0, open)}]${key.slice(open)}` : `${parent}[${key}]`
}

/** Whether a step's name is the index of an item. */
export function isIndex(name: string): boolean {
  for (let at = 0; at < name.length; at++) {
    const code = name.charCodeAt(at)
    if (code < 48 || code > 57) return false
  }
  return name !== ''
}

/** An index without leading zeros. It stays text, since it may be of any size. */
export function canonicalIndex(index: string): string {
  return index.charCodeAt(0) === 48 ? index.replace(/^0+(?=.)/, '') : index
}

/** Orders canonical indexes by their value. */
export function compareIndexes(a: string, b: string): number {
  return a.length - b.length || (a < b ? -1 : Number(a > b))
}

/** Whether there are more than `max` steps. A dot within brackets starts none. */
export function hasMoreSteps(steps: string, max: number): boolean {
  if (steps.length <= max) return false
  let rest = steps
  for (let count = 0; count < max && rest !== ''; count++) rest = firstStep(rest)?.rest ?? ''
  return rest !== ''
}

/** The steps of a declared key such as `filter[tag]` or `a.b`; nothing for a plain one. */
export function stepsOfKey(key: string): string[] | undefined {
  return /^[^[\].]+(?:\[[^[\].]+\]|\.[^[\].]+)+$/.test(key) ? (key.match(/[^[\].]+/g) as string[]) : undefined
}
