import type { Declaration } from '../../param/declare/declaration.js'
import { dryRun, samplesOf } from './dry-run.js'

/** 1 is `b` and 26 is `ba`. */
function letters(count: number): string {
  return count.toString(26).replace(/./g, (digit) => String.fromCharCode(97 + Number.parseInt(digit, 26)))
}

/** Values that lie `distance` units from this one; for a text, ones that differ in a few characters. */
export function nearby(value: unknown, distance: number, unit = 1): unknown[] {
  const offsets = [distance * unit, -distance * unit]
  if (typeof value === 'number') return offsets.map((offset) => value + offset)
  if (typeof value === 'bigint') return offsets.map((offset) => value + BigInt(offset))
  if (value instanceof Date) return offsets.map((offset) => new Date(value.getTime() + offset))
  if (typeof value === 'boolean') return [!value]
  if (typeof value !== 'string') return []
  return [letters(distance), String(distance), letters(distance).toUpperCase()].flatMap((mark) => [
    value.slice(0, -mark.length) + mark,
    value + mark,
    mark + value.slice(mark.length),
  ])
}

/** The number that a boundary on this value would be about: itself, its length or its size. */
export function magnitude(value: unknown): number {
  const { length, size } = Object(value) as { length?: number; size?: number }
  return length ?? size ?? (typeof value === 'object' && !(value instanceof Date) ? 0 : Number(value))
}

/** Lists as long as `like`, or of two items, whose items all differ: one rising and one falling. */
export function distinctLists({ type, list, itemSteps }: Declaration, like: unknown): unknown[][] {
  if (list === undefined || !Array.isArray(like) || like.length === 0) return []
  const length = Math.max(2, like.length)
  const items = new Map<string, unknown>()
  const offer = (item: unknown): void => {
    if (items.size < length && type.is(item) && dryRun(itemSteps, item).kind !== 'refused')
      items.set(type.format(item), item)
  }
  for (const item of [...like, ...itemSteps.flatMap((step) => samplesOf(step, like[0]))]) offer(item)
  for (let distance = 1; items.size < length && distance <= 100 + length * 10; distance++) {
    for (const item of nearby(like[0], distance, type.unit)) offer(item)
  }
  if (items.size < length) return []
  const rising = ([...items.values()] as string[]).sort((a, b) => (a < b ? -1 : Number(a > b)))
  return [rising, rising.toReversed()]
}
