import { failure } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { findZone, isZoneAbbreviation } from '../../time/zone.js'
import { mismatch, ParamType, trimmed } from '../contract.js'

const TIMEZONE = say('types.timezone')
const NOT_TIMEZONE = mismatch(TIMEZONE)
const ABBREVIATION = failure('ambiguous.zone')

/** The name of an IANA time zone. */
export const timezone: ParamType<string> = new ParamType<string>({
  name: 'timezone',
  kind: 'text',
  description: TIMEZONE,
  schema: { type: 'string' },
  samples: { valid: ['Europe/Berlin', 'UTC'], invalid: ['Mars/Olympus'] },
  read: trimmed((text) => {
    if (isZoneAbbreviation(text)) return ABBREVIATION
    // A space is an unescaped plus in Etc/GMT+5, and an underscore anywhere else.
    return findZone(text.replace(/(?<=gmt) /i, '+').replaceAll(' ', '_'))?.name ?? NOT_TIMEZONE
  }),
  format: (value) => value,
  is: (value) => typeof value === 'string' && findZone(value)?.name === value,
})
