import { bool } from './bool.js'
import { bytes } from './bytes.js'
import { month, time, week } from './calendar-text.js'
import type { ParamType } from './contract.js'
import { decimal } from './decimal.js'
import { duration } from './duration.js'
import { file } from './file.js'
import { float } from './float.js'
import { integerTypes } from './integer.js'
import { json } from './json.js'
import { localPath } from './local-path.js'
import { flags, keyValue } from './map.js'
import { regexp } from './regexp.js'
import { size } from './size.js'
import { pathname, string } from './text.js'
import { date, datetime, timezone } from './time.js'
import { url } from './url.js'

/** The types that take options. */
export const types = {
  bool,
  float,
  date,
  datetime,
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
  duration,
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
