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

/** The first place that matches. With `staysInside`, a schema that has an `$id` of its own is not entered. */
function search(
  whole: Located,
  matches: (place: Located) => boolean,
  staysInside = false,
): Located | undefined {
  const seen = new Set<unknown>()
  const queue = [whole]
  for (const place of queue) {
    if (typeof place.value !== 'object' || seen.size === seen.add(place.value).size) continue
    if (staysInside && place !== whole && idOf(place.value) !== undefined) continue
    if (matches(place)) return place
    const holdsNames = /\/(?:properties|\$defs|definitions)$/.test(place.pointer) || isListing(place, whole)
    for (const [name, member] of membersIn(place)) if (holdsNames || !DATA.has(name)) queue.push(member)
  }
  return undefined
}

/** The option `root` may hold schemas under any names, even `default`. */
function isListing(place: Located, whole: Located): boolean {
  return (
    place === whole && !/^(?:\$id|\$schema|\$defs|type)$/m.test(Object.keys(place.value ?? {}).join('\n'))
  )
}

function atFragment(whole: Located, fragment: string): Located | undefined {
  const hasAnchor = ({ value }: Located): boolean =>
    isObject(value) &&
    ([value.$anchor, value.$dynamicAnchor].includes(fragment) || value.$id === `#${fragment}`)
  if (fragment !== '' && fragment[0] !== '/')
    return search(whole, hasAnchor, true) ?? search(whole, hasAnchor)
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

/** What an `$id` is relative to where no schema around it has an absolute one. */
const NO_ADDRESS = 'schema:/'

function resolved(reference: string, base: string): string {
  return URL.canParse(reference, base) ? new URL(reference, base).href : reference
}

/** The absolute address of a schema, by its own `$id` and those of all the schemas around it. */
function addressOf(place: Located | undefined): string {
  if (place === undefined) return NO_ADDRESS
  const id = idOf(place.value)
  return id === undefined ? addressOf(place.base) : resolved(id, addressOf(place.base))
}

/** The schema at an address. Failing that, one whose `$id` is spelt alike will do, as those of `addSchema` are. */
function withId(id: string, base: Located, wholes: readonly Located[]): Located | undefined {
  const address = resolved(id, addressOf(base))
  const isThere = (place: Located): boolean => idOf(place.value) !== undefined && addressOf(place) === address
  for (const matches of [isThere, ({ value }: Located) => idOf(value) === id]) {
    for (const whole of [base, ...wholes]) {
      const found = search(whole, matches)
      if (found !== undefined) return found
    }
  }
  return undefined
}

/** What a schema is called by its `$id` or by its place in a document, in the letters that OpenAPI allows. */
export function nameAt({ value, pointer }: Located): string | undefined {
  const listed = /\/(?:components\/schemas|\$defs|definitions)\/([^/]+)$/.exec(pointer)?.[1]
  const name =
    listed ??
    idOf(value)
      ?.replace(/(?:\.schema)?\.json$|\/$/, '')
      .replace(/.*[/:]/s, '')
  return name?.replace(/~[01]|[^\w.-]+/g, '_') || undefined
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
