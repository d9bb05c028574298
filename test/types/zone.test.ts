import { expect, test } from 'vitest'
import { findZone } from '../../src/time/zone.js'

const HOUR = 3_600_000

test.each([
  ['Europe/Berlin', '2024-03-31'],
  ['Europe/Berlin', '2024-10-27'],
  ['Europe/Berlin', '1893-04-01'],
  ['Australia/Lord_Howe', '2024-04-07'],
  ['Pacific/Apia', '2011-12-30'],
  ['America/St_Johns', '2024-11-03'],
  ['UTC', '2024-01-01'],
])('%s agrees with Intl around %s', (timeZone, day) => {
  const zone = findZone(timeZone)
  const clock = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'medium' })
  for (let hours = -72; hours <= 72; hours += 0.5) {
    const instant = Date.parse(day) + hours * HOUR
    const wall = Date.parse(`${clock.format(instant).replace(' ', 'T')}Z`)
    expect([zone.wallTime(instant), zone.wallTime(instant + 999)]).toEqual([wall, wall + 999])
    expect(zone.instants(wall)).toContain(instant)
    for (const found of zone.instants(instant)) expect(zone.wallTime(found)).toBe(instant)
  }
})
