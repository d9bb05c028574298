import { nestedKey } from '../../param/intake/key-path.js'
import { isArray, Members } from '../../param/intake/sent.js'
import type { Entry } from '../../wire/entry.js'
import { declaredAt, insideOf, keyOf, masked, type Step } from '../sources/path.js'
import type { Reading } from './layer.js'
import type { Setting } from './merger.js'

const stepOf = ({ path }: Setting): Step => path.at(-1) as Step
const isRows = ({ path }: Setting): boolean => insideOf(declaredAt(path))?.kind === 'row'

const isTuple = ({ path }: Setting): boolean => {
  const inside = insideOf(declaredAt(path))
  return inside?.kind === 'member' && inside.isTuple
}

/** The positions of a tuple, without those at its end that have no value. */
const withoutEnd = (values: unknown[]): unknown[] =>
  values.slice(0, values.findLastIndex((value) => value !== undefined) + 1)

function sentFor(setting: Setting): readonly unknown[] {
  const { readings, children } = setting
  if (children === undefined) return readings[0]?.values ?? []
  if (isTuple(setting)) return [withoutEnd(children.map((child) => itemsFor(child)[0]))]
  return [isRows(setting) ? children.flatMap(itemsFor) : new Members(toEntries(children))]
}

/** A row or a position as an item of an array. The values of a plain list, which a key would repeat, become one. */
function itemsFor(setting: Setting): readonly unknown[] {
  const values = sentFor(setting)
  const [first] = values
  const isOne = values.length <= 1 && (first === undefined || first === null || isArray(first))
  const { list } = declaredAt(setting.path)
  if (isOne || list === undefined) return values
  // The items of an array are not split again.
  const { separator } = list
  return [
    values.flatMap((value) => (separator && typeof value === 'string' ? value.split(separator) : [value])),
  ]
}

/** The settings as a client would send them. A default that no source touches is left to the set, whose rules can tell. */
export function toEntries(settings: readonly Setting[]): Entry[] {
  return settings
    .filter((setting) => setting.isSet || !setting.hasOwnDefault)
    .flatMap((setting) => sentFor(setting).map((value): Entry => [keyOf(stepOf(setting)), value]))
}

/** A setting as a value of its declared type, before any checker; `undefined` if it has none. */
export function typedValue(setting: Setting): unknown {
  const { readings, children } = setting
  if (children === undefined) return readings[0]?.value
  if (isRows(setting)) return children.map(typedValue)
  if (isTuple(setting))
    return withoutEnd(
      children.map((child) => {
        const value = typedValue(child)
        return value === undefined ? declaredAt(child.path).default : value
      }),
    )
  const entries = children.map((child) => [stepOf(child).name, typedValue(child)] as const)
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
}

/**
 * Every setting at any depth, under the name that the set's errors give it, such as `servers[0][host]`.
 * The entries of a secret record all have the same one.
 */
export function byErrorName(settings: readonly Setting[], parent?: string): [string, Setting][] {
  return settings.flatMap((setting, position): [string, Setting][] => {
    const { kind, name, declaration } = masked(setting.path).at(-1) as Step
    const member = parent === undefined ? declaration.key : nestedKey(parent, declaration.key)
    const own = kind === 'member' ? member : `${parent}[${kind === 'row' ? position : name}]`
    return [[own, setting], ...byErrorName(setting.children ?? [], own)]
  })
}

/** What the operator gave for a setting, and for all that is in it. */
export function givenIn({ readings, children = [] }: Setting): Reading[] {
  const own = readings.slice(0, 1).filter(({ source }) => source !== 'default')
  return [...own, ...children.flatMap(givenIn)]
}
