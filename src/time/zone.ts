import { DAY } from './calendar.js'

const OFFSET = /GMT([+\u2212-])(\d+):(\d+)(?::(\d+))?/
const KEPT_OFFSETS = 64

/** A time zone of the IANA database. Wall times are held as if they were instants in UTC. */
export class Zone {
  readonly name: string
  readonly #format: Intl.DateTimeFormat
  /** Offsets by the second, since asking `Intl` is slow and the same few are asked for again, such as that of now. */
  readonly #offsets = new Map<number, number>()

  constructor(name: string, format: Intl.DateTimeFormat) {
    this.name = name
    this.#format = format
  }

  /** What clocks in the zone show at an instant. */
  wallTime(instant: number): number {
    return instant + this.#offsetAt(instant)
  }

  #offsetAt(instant: number): number {
    const second = Math.floor(instant / 1000)
    let offset = this.#offsets.get(second)
    if (offset !== undefined) return offset
    const [, sign, hours = 0, minutes = 0, seconds = 0] = OFFSET.exec(this.#format.format(instant)) ?? []
    offset = (sign === '+' ? 1000 : -1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds))
    if (this.#offsets.size >= KEPT_OFFSETS) this.#offsets.clear()
    this.#offsets.set(second, offset)
    return offset
  }

  /** The instants at which clocks show a wall time: none in a daylight-saving gap, two in an overlap. */
  instants(wall: number): number[] {
    const before = this.#offsetAt(wall - DAY)
    const after = this.#offsetAt(wall + DAY)
    // No zone has changed its clocks and changed them back within two days.
    if (before === after) return [wall - before]
    return [wall - before, wall - after].filter((instant) => this.wallTime(instant) === wall)
  }

  /** The first instant at which clocks show a wall time. A time that they skip is moved on by the gap. */
  firstInstant(wall: number): number {
    return this.instants(wall)[0] ?? wall - this.#offsetAt(wall - DAY)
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
  let zone = zones.get(name.toLowerCase())
  if (zone !== undefined) return zone
  // A copy does not keep alive the body that the name was cut from.
  const lower = structuredClone(name.toLowerCase())
  try {
    // Without a field of its own, the format would also work out the whole date.
    const format = new Intl.DateTimeFormat('en-US', {
      timeZone: name,
      second: 'numeric',
      timeZoneName: 'longOffset',
    })
    zone = new Zone(spell(lower, format.resolvedOptions().timeZone), format)
  } catch {
    return undefined
  }
  zones.set(lower, zone)
  return zone
}
