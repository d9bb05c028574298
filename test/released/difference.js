const text = JSON.stringify
const isObject = (value) => typeof value === 'object' && value !== null
const kindOf = (value) => (Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value)

/** The innermost places at which two pieces of JSON data differ, as `{ path, was, is }`. */
export function changes(was, is, path = []) {
  if (text(was) === text(is)) return []
  if (!isObject(was) || kindOf(was) !== kindOf(is)) return [{ path, was, is }]
  const member = (object, key) => (Object.hasOwn(object, key) ? object[key] : undefined)
  const keys = [...new Set([...Object.keys(was), ...Object.keys(is)])]
  return keys.flatMap((key) => changes(member(was, key), member(is, key), [...path, key]))
}

const firstCode = ([issue]) => issue?.limit ?? issue?.code ?? 'none'
const sorted = (issue) => text(issue, Object.keys(issue).sort())

/** The errors of one answer that the other lacks. */
export function errorsOnlyIn({ errors = [] }, other) {
  return errors.filter((issue) => !other.errors?.some((one) => sorted(one) === sorted(issue)))
}

/** Names the weightiest way in which two answers differ, or gives nothing if they agree. */
export function kindOfDifference(released, today) {
  const [lost, gained] = [errorsOnlyIn(released, today), errorsOnlyIn(today, released)]
  const errors = `${firstCode(lost)} became ${firstCode(gained)}`
  if (released.status !== today.status) return `status: ${released.status} became ${today.status}, ${errors}`
  if (lost.length + gained.length > 0) return `errors: ${errors}`
  if (changes(released.errors, today.errors).length > 0) return 'errors: their order or number'
  for (const part of ['value', 'sources', 'form']) {
    const [first] = changes(released[part], today[part])
    if (first) return `${part}: ${kindOf(first.was)} became ${kindOf(first.is)}`
  }
  if (text(released.value) !== text(today.value)) return 'value: the order of its keys'
  if (text(released.calls) === text(today.calls)) return undefined
  const isNew = today.calls.some((call) => !released.calls.includes(call))
  return `calls: ${isNew ? 'a new one' : 'one is gone'}, in ${today.status === 200 ? 'a pass' : 'a refusal'}`
}
