import { isObject, pointerTo, schemaError } from './node.js'

/** A part of a schema or document, with where it stands. */
export interface Located {
  readonly value: unknown
  readonly pointer: string
  /** The nearest schema around it that has an `$id`, or else the whole. */
  readonly base?: Located | undefined
}

/** The keywords whose values are data, in which an `$id` means nothing. */
const DATA = new Set(['const', 'enum', 'default', 'example', 'examples'])

function idOf(value: unknown): string | undefined {
  const id = isObject(value) ? value.$id : undefined
  return typeof id === 'string' && id[0] !== '#' ? id.replace(/#$/, '') : undefined
}

function baseOf(place: Located): Located {
  return idOf(place.value) === undefined ? (place.base ?? place) : place
}

/** The member or item of a located value. It may be absent. */
export function inside(place: Located, step: string | number): Located {
  const holder = Object(place.value)
  const value = Object.hasOwn(holder, step) ? holder[step] : undefined
  return { value, pointer: pointerTo(place.pointer, step), base: baseOf(place) }
}

/** The members or items of a located value. */
export function membersIn(place: Located): [name: string, member: Located][] {
  const names = typeof place.value === 'object' ? Object.keys(place.value ?? {}) : []
  return names.map((name) => [name, inside(place, name)])
}

function search(whole: Located, matches: (value: unknown) => boolean): Located | undefined {
  const seen = new Set<unknown>()
  const queue = [whole]
  for (const place of queue) {
    if (typeof place.value !== 'object' || seen.size === seen.add(place.value).size) continue
    if (matches(place.value)) return place
    const holdsNames = /\/(?:properties|\$defs|definitions)$/.test(place.pointer) || place === whole
    for (const [name, member] of membersIn(place)) if (holdsNames || !DATA.has(name)) queue.push(member)
  }
  return undefined
}

function atFragment(whole: Located, fragment: string): Located | undefined {
  if (fragment !== '' && fragment[0] !== '/')
    return search(whole, (one) => isObject(one) && (one.$anchor === fragment || one.$id === `#${fragment}`))
  const steps = fragment.split('/').map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'))
  const found = steps.slice(1).reduce(inside, whole)
  return found.value === undefined ? undefined : found
}

function decode(fragment: string): string {
  try {
    return decodeURIComponent(fragment)
  } catch {
    return fragment
  }
}

/** The schema with an `$id`, which may be relative to that of the schema that refers to it. */
function withId(id: string, base: Located, wholes: readonly Located[]): Located | undefined {
  const baseId = idOf(base.value)
  const ids = [id, URL.canParse(id, baseId) ? new URL(id, baseId).href : id]
  for (const whole of [base, ...wholes]) {
    const found = search(whole, (value) => ids.includes(idOf(value) as string))
    if (found !== undefined) return found
  }
  return undefined
}

/** What the `$ref` of a value names, in the value's own schema or in `wholes`. Nothing is ever fetched. */
export function resolveReference(place: Located, wholes: readonly Located[]): Located {
  const { value: reference, pointer } = inside(place, '$ref')
  if (typeof reference !== 'string') throw schemaError(pointer, '$ref must be text')
  const [id = '', fragment = ''] = reference.split('#')
  const base = baseOf(place)
  const own = idOf(base.value) === undefined ? [] : [base]
  for (const whole of id === '' ? [...own, ...wholes] : [withId(id, base, wholes)]) {
    const found = whole && atFragment(whole, decode(fragment))
    if (found !== undefined) return found
  }
  const mend = 'nothing is fetched, so it must be in the document, or in the schema or its option "root"'
  throw schemaError(pointer, `"${reference}" was not found; ${mend}`)
}
