import { Failure, type Rejection } from '../i18n/failure.js'
import { appText, isText, type Text } from '../i18n/message.js'
import type { JsonSchema } from '../json/schema.js'
import { mismatch, ParamType, trimmed } from './contract.js'
import type { SentAs } from './sent-as.js'

/** What `param.newType` needs to know. */
export interface CustomType<T> {
  /** The name that help shows, such as `color`. */
  name: string
  /** The type in plain words, to follow "must be": `a colour such as #ff8800`. */
  description: Text
  /** Reads trimmed, non-empty text. Return nothing or `param.reject(…)` to refuse it. */
  parse(text: string): T | Rejection | undefined
  /** The text that `parse` gives this value for. */
  format(value: NoInfer<T>): string
  /** JSON Schema for the text, for OpenAPI. Default `{ type: 'string' }`. */
  schema?: JsonSchema
}

/**
 * Defines a type of your own, to pass to `param.new`.
 * @example
 * const color = param.newType({
 *   name: 'color',
 *   description: 'a colour such as #ff8800',
 *   parse: (text) => (/^#[0-9a-f]{6}$/i.test(text) ? Number.parseInt(text.slice(1), 16) : undefined),
 *   format: (rgb) => `#${rgb.toString(16).padStart(6, '0')}`,
 * })
 */
export function newType<T>(custom: CustomType<T>): SentAs<T, string> {
  const description = appText(custom.description)
  const notOfType = mismatch(description)
  const isComplete =
    typeof custom.name === 'string' &&
    isText(custom.description) &&
    [custom.parse, custom.format].every((part) => typeof part === 'function')
  const parse = (text: string): T | Failure => {
    const value = custom.parse(text)
    if (value instanceof Failure) return new Failure('type', value.message)
    return value === undefined ? notOfType : value
  }
  return new ParamType<T>({
    name: custom.name,
    kind: 'unknown',
    isApps: true,
    description,
    schema: custom.schema ?? { type: 'string' },
    samples: { valid: [], invalid: [] },
    fault: isComplete ? undefined : 'needs a name, a description, and the functions parse and format',
    read: trimmed(parse),
    format: (value) => custom.format(value),
    is(value) {
      try {
        const again = parse(custom.format(value as T))
        return !(again instanceof Failure) && Object.getPrototypeOf(again) === Object.getPrototypeOf(value)
      } catch {
        return false
      }
    },
  })
}
