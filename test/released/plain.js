/** A value as JSON data that keeps what a program could tell apart: its kind, absent keys and a null prototype. */
export function plain(value) {
  if (value === undefined) return '<undefined>'
  if (typeof value === 'bigint') return `<${value}n>`
  if (Object.is(value, -0)) return '<-0>'
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) return Array.from(value, plain)
  if (value instanceof Date) return `<Date ${value.toJSON()}>`
  if (value instanceof URL) return `<URL ${value}>`
  if (value instanceof Uint8Array) return `<bytes ${value.join()}>`
  if (value instanceof Blob) return `<File ${value.name} ${value.type} ${value.size}>`
  if (value instanceof Map) return { '<Map>': [...value].map(plain) }
  if (typeof value.test === 'function') return `<Matcher ${value.source}>`
  const entries = Object.entries(value).map(([key, member]) => [key, plain(member)])
  return Object.fromEntries(Object.getPrototypeOf(value) ? entries : [['<prototype>', null], ...entries])
}
