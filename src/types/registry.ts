import type { ParamType } from './contract.js'
import { json } from './documents/json.js'
import { flags, keyValue } from './documents/map.js'
import { decimal } from './numbers/decimal.js'
import { float } from './numbers/float.js'
import { integerTypes } from './numbers/integer.js'
import { size } from './numbers/size.js'
import { bool } from './text/bool.js'
import { bytes } from './text/bytes.js'
import { localPath } from './text/local-path.js'
import { regexp } from './text/regexp.js'
import { pathname, string } from './text/text.js'
import { url } from './text/url.js'
import { month, time, week } from './time/calendar-text.js'
import { date, datetime } from './time/date.js'
import { duration } from './time/duration.js'
import { timezone } from './time/timezone.js'
import { file } from './upload/file.js'

/** The types that take options. */
export const types = {
  bool,
  float,
  date,
  datetime,
  duration,
  regexp,
  flags,
  json,
  file,
  decimal,
  url,
  localPath,
} as const

/** Every built-in type, by name, with its default options. */
export const NAMED_TYPES = {
  string,
  bool: bool(),
  ...integerTypes,
  float: float(),
  date: date(),
  datetime: datetime(),
  duration: duration(),
  timezone,
  bytes,
  regexp: regexp(),
  pathname,
  keyValue,
  flags: flags(),
  json: json(),
  file: file(),
  size,
  decimal: decimal(),
  time,
  month,
  week,
  url: url(),
  localPath: localPath(),
} as const

/** The name of a built-in type. */
export type TypeName = keyof typeof NAMED_TYPES

/** The value that the type of this name gives. */
export type ValueOf<Name extends TypeName> = (typeof NAMED_TYPES)[Name] extends ParamType<infer T> ? T : never

/** The names of the types that give exactly `T`. A decimal may also be declared as a plain `string`. */
export type NamesOf<T> =
  | {
      [Name in TypeName]: [ValueOf<Name>, T] extends [T, ValueOf<Name>] ? Name : never
    }[TypeName]
  | ([string, T] extends [T, string] ? 'decimal' : never)
