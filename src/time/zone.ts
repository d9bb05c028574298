import { DAY } from './calendar.js'

/** A time zone of the IANA database. Wall times are held as if they were instants in UTC. */
export class Zone {
  readonly name: string
  readonly #format: Intl.DateTimeFormat

  constructor(name: string, format: Intl.DateTimeFormat) {
    this.name = name
    this.#format = format
  }

  /** What clocks in the zone show at an instant. */
  wallTime(instant: number): number {
    const offset = /GMT([+\u2212-])(\d+):(\d+)(?::(\d+))?/.exec(this.#format.format(instant))
    if (offset === null) return instant
    const [, sign, hours, minutes, seconds = 0] = offset
    return (
      instant +
      (sign === '+' ? 1000 : -1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds))
    )
  }

  /** The instants at which clocks show a wall time: none in a daylight-saving gap, two in an overlap. */
  instants(wall: number): number[] {
    const candidates = new Set([wall - DAY, wall + DAY].map((near) => wall - (this.wallTime(near) - near)))
    return [...candidates].filter((instant) => this.wallTime(instant) === wall)
  }

  /** The first instant at which clocks show a wall time. A time that they skip is moved on by the gap. */
  firstInstant(wall: number): number {
    return this.instants(wall)[0] ?? wall - (this.wallTime(wall - DAY) - (wall - DAY))
  }
}

/** Parts of link names that are not simply capitalized. */
const IRREGULAR =
  'US UTC UCT GMT GB NZ CHAT SU ACT NSW LHI IN BajaNorte BajaSur ComodRivadavia DeNoronha EasterIsland'

/** `Intl` turns links into older names (Asia/Kolkata into Asia/Calcutta), so a link is spelled here. */
function spell(lower: string, resolved: string): string {
  if (resolved.toLowerCase() === lower) return resolved
  if (/^[a-z]{3}\d[a-z]{3}$/.test(lower)) return lower.toUpperCase()
  const irregular = IRREGULAR.split(' ')
  return lower.replace(
    /[a-z]+/g,
    (word) => irregular.find((one) => one.toLowerCase() === word) ?? word[0]?.toUpperCase() + word.slice(1),
  )
}

/** Whether text is an abbreviation such as IST, which several zones share. */
export function isZoneAbbreviation(text: string): boolean {
  return /^[a-z]{2,3}t$/i.test(text) && !/^(?:gmt|uct)$/i.test(text)
}

/** Holds real zones only, so it cannot outgrow the database. */
const zones = new Map<string, Zone>()

/** The zone of this name, in any letter case. */
export function findZone(name: string): Zone | undefined {
  if (!/^[a-z][\w+/-]{1,40}$/i.test(name) || isZoneAbbreviation(name)) return undefined
  const lower = name.toLowerCase()
  let zone = zones.get(lower)
  if (zone !== undefined) return zone
  try {
    const format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' })
    zone = new Zone(spell(lower, format.resolvedOptions().timeZone), format)
  } catch {
    return undefined
  }
  zones.set(lower, zone)
  return zone
}
