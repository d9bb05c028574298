import { NO_MEMBERS } from '../../json/plain.js'
import { BARE, type Entry, Upload } from '../../wire/entry.js'

/** Form fields as `request.body`, for hooks such as a CSRF check: a repeated key is an array. */
export function toBody(entries: readonly Entry[]): Record<string, unknown> {
  const body: Record<string, unknown> = Object.create(NO_MEMBERS)
  for (const entry of entries) {
    const { 0: key, 1: sent } = entry
    const value =
      typeof sent === 'string' ? sent : sent === BARE ? '' : sent instanceof Upload ? sent.file : undefined
    if (value === undefined || key === '__proto__') continue
    const before = body[key]
    if (Array.isArray(before)) before.push(value)
    else body[key] = before === undefined ? value : [before, value]
  }
  return body
}
