import { findZone } from '../../time/zone.js'
import type { TypeDefinition } from '../contract.js'
import type { DatetimeOptions } from './date.js'

/** An instant as a `datetime-local` input holds it, in the type's zone. An hour that comes twice keeps its offset. */
export function toWallTime(text: string, { name, options }: TypeDefinition<unknown>): string {
  const { zone: zoneName }: DatetimeOptions = (name === 'datetime' && options) || {}
  const zone = zoneName === undefined ? undefined : findZone(zoneName)
  const instant = Date.parse(text)
  if (zone === undefined || Number.isNaN(instant)) return text
  const wall = zone.wallTime(instant)
  return zone.instants(wall).length === 1
    ? new Date(wall).toISOString().replace(/(?:(?::00)?\.000)?Z$/, '')
    : text
}
