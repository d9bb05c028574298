import { isPlainObject } from '../../../json/plain.js'
import type { Declaration, DeclaredType } from '../../../param/declare/declaration.js'
import type { Ordering } from '../../../types/contract.js'
import { samplesOf } from '../predict/dry-run.js'

/** 1 is `b` and 26 is `ba`. */
function letters(count: number): string {
  return count.toString(26).replace(/./g, (digit) => String.fromCharCode(97 + Number.parseInt(digit, 26)))
}

function walk(ordering: Ordering, start: string, direction: 1 | -1, distance: number): string[] {
  let value: string | undefined = start
  for (let step = 0; step < distance && value !== undefined; step++) value = ordering.next(value, direction)
  return value === undefined ? [] : [value]
}

function memberType(type: DeclaredType | undefined, name: string): DeclaredType | undefined {
  const structure = type?.structure
  if (structure !== undefined && 'value' in structure) return structure.value.type
  return structure?.set.members.find((member) => member.name === name)?.declaration.type
}

/** Values that lie `distance` units from this one. A text differs in a few characters, and an object in one member. */
export function nearby(value: unknown, distance: number, type?: DeclaredType): unknown[] {
  const { unit = 1, ordering } = (type?.structure?.kind === 'either' ? type.structure.plain : type) ?? {}
  const offsets = [distance * unit, -distance * unit]
  if (typeof value === 'number') return offsets.map((offset) => value + offset)
  if (typeof value === 'bigint') return offsets.map((offset) => value + BigInt(offset))
  if (value instanceof Date) return offsets.map((offset) => new Date(value.getTime() + offset))
  if (typeof value === 'boolean') return [!value]
  if (value instanceof URL) return [new URL(`?${letters(distance)}`, value)]
  if (Array.isArray(value)) {
    // Any other array is a list of this type's own values.
    const first = /^(?:list|tuple)$/.test(type?.structure?.kind ?? '') ? memberType(type, '0') : type
    return nearby(value[0], distance, first).map((item) => value.with(0, item))
  }
  if (isPlainObject(value)) {
    return Object.entries(value).flatMap(([name, item]) =>
      nearby(item, distance, memberType(type, name)).map((other) => ({ ...value, [name]: other })),
    )
  }
  if (typeof value !== 'string') return []
  if (ordering !== undefined) return ([1, -1] as const).flatMap((way) => walk(ordering, value, way, distance))
  return [letters(distance), String(distance), letters(distance).toUpperCase()].flatMap((mark) => [
    value.slice(0, -mark.length) + mark,
    value + mark,
    mark + value.slice(mark.length),
  ])
}

/** The number that a boundary on this value would be about: itself, its length or its size. */
export function magnitude(value: unknown): number {
  if (isPlainObject(value)) return Object.keys(value).length
  const { length, size } = Object(value) as { length?: number; size?: number }
  return length ?? size ?? (typeof value === 'object' && !(value instanceof Date) ? 0 : Number(value))
}

/** Lists as long as `like`, or of two items, whose items all differ: one rising and one falling. */
export function distinctLists(
  { type, list, itemSteps }: Declaration,
  like: unknown,
  isUsable: (item: unknown) => boolean,
): unknown[][] {
  if (list === undefined || !Array.isArray(like) || like.length === 0) return []
  const length = Math.max(2, like.length)
  const items = new Map<string, unknown>()
  const offer = (item: unknown): void => {
    if (items.size < length && type.is(item) && !items.has(type.format(item)) && isUsable(item))
      items.set(type.format(item), item)
  }
  for (const item of [...like, ...itemSteps.flatMap((step) => samplesOf(step, like[0]))]) offer(item)
  for (let distance = 1; items.size < length && distance <= 100 + length * 10; distance++) {
    for (const item of nearby(like[0], distance, type)) offer(item)
  }
  if (items.size < length) return []
  const rising = ([...items.values()] as string[]).sort(
    type.structure ? () => 0 : (type.ordering?.compare ?? ((a, b) => (a < b ? -1 : Number(a > b)))),
  )
  return [rising, rising.toReversed()]
}

/** A record whose entries all have the value of the first, which is the only one that a checker's samples change. */
export function withEqualEntries(record: unknown): unknown[] {
  const entries = isPlainObject(record) ? Object.entries(record) : []
  return entries.length < 2 ? [] : [Object.fromEntries(entries.map(([name]) => [name, entries[0]?.[1]]))]
}
