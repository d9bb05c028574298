import { Buffer } from 'node:buffer'
import { CONCEALED } from '../../../checkers/core/wording.js'
import type { Declaration } from '../../../param/declare/declaration.js'
import { holdsSecret } from '../../../param/declare/secrets.js'
import { nestedKey } from '../../../param/intake/key-path.js'
import { Upload } from '../../../wire/entry.js'
import { clip } from '../../client/transcript.js'

/** A key with the text or file sent for it. */
export type Field = readonly [key: string, value: string | Upload]

/** What is sent for one parameter, in both formats. A format that cannot express it is `undefined`. */
export interface Payload {
  /** For a query or form. Each key is only what follows the parameter's own, such as `[0][sku]`, and often empty. */
  readonly fields: readonly Field[] | undefined
  readonly json: string | undefined
  /** The key to send it under, if that is not the parameter's own. */
  readonly key?: string | undefined
}

/** The payload of a parameter that is left out. */
export const ABSENT: Payload = { fields: [], json: '' }

/** Whether a payload sends nothing. */
export function isAbsent({ json }: Payload): boolean {
  return json === ''
}

/** A file with this content, which can be read without waiting. */
export function uploadOf(content: string): Upload {
  return new Upload(new File([content], 'sample.txt', { type: 'text/plain' }), Buffer.from(content))
}

/** A payload's fields with their whole keys. `key` is the parameter's own. */
export function keyedFields(key: string, payload: Payload): Field[] {
  return (payload.fields ?? []).map(([rest, value]) => [(payload.key ?? key) + rest, value])
}

/** A nested value as JSON, which a query or form carries as the text of one field. */
export function asJsonText({ json, key }: Payload): Payload {
  return { fields: json === undefined ? undefined : [['', json]], json, key }
}

function combine(parts: readonly (readonly [step: string, Payload])[], json: () => string): Payload {
  const whole = { fields: undefined, json: parts.every(([, part]) => part.json) ? json() : undefined }
  // Keys with brackets cannot express an object or a list that has nothing in it.
  if (parts.length === 0 || parts.some(([, part]) => part.fields === undefined)) return asJsonText(whole)
  return {
    ...whole,
    fields: parts.flatMap(([step, { fields = [] }]) =>
      fields.map(([rest, value]): Field => [step + rest, value]),
    ),
  }
}

/** An object or a record with these members. */
export function objectPayload(members: readonly (readonly [key: string, Payload])[]): Payload {
  const sent = members.flatMap(([key, part]) => (isAbsent(part) ? [] : [[part.key ?? key, part] as const]))
  return combine(
    sent.map(([key, part]) => [nestedKey('', key), part]),
    () => `{${sent.map(([key, { json }]) => `${JSON.stringify(key)}:${json}`)}}`,
  )
}

/** A list with these rows. */
export function rowsPayload(rows: readonly Payload[]): Payload {
  return combine(
    rows.map((row, at) => [`[${at}]`, row]),
    () => `[${rows.map(({ json }) => json)}]`,
  )
}

/** A tuple with these positions, by their keys. JSON cannot leave one out that stands before another. */
export function tuplePayload(positions: readonly (readonly [key: string, Payload])[]): Payload {
  const sent = new Map(
    positions.filter(([, part]) => !isAbsent(part)).map(([key, part]) => [Number(key), part]),
  )
  const length = Math.max(-1, ...sent.keys()) + 1
  return rowsPayload(Array.from({ length }, (_, at) => sent.get(at) ?? ABSENT))
}

/** Text that is the same for fields that look the same. */
export function fingerprint(fields: readonly Field[]): string {
  const describe = ({ file, bytes }: Upload): unknown[] => [
    file.name,
    file.type,
    file.size,
    bytes?.toString(),
  ]
  return JSON.stringify(
    fields.map(([key, value]) => [key, typeof value === 'string' ? value : describe(value)]),
  )
}

/** Fields as `set.parse` and the client take them. */
export function toInput(fields: readonly Field[]): [string, string | File][] {
  return fields.map(([key, value]) => [key, typeof value === 'string' ? value : value.file])
}

/** Fields in a few words. `most` is how many of them are shown. */
export function showFields(fields: readonly Field[], withKeys: boolean, most = 3): string {
  const shown = fields.slice(0, most).map(([key, value]) => {
    const text =
      typeof value === 'string'
        ? `"${clip(value.replace(/\p{Cc}/gu, encodeURIComponent), 40)}"`
        : `the file "${clip(value.file.name, 40)}" of ${value.file.size} bytes`
    return withKeys && key !== '' ? `${key}=${text}` : text
  })
  return shown.join(', ') + (fields.length > most ? `… (${fields.length} values)` : '')
}

/** A payload in a few words, for the name of a case. */
export function showPayload(payload: Payload, declaration: Declaration): string {
  const { fields, json } = payload
  if (isAbsent(payload)) return 'no value'
  if (holdsSecret(declaration)) return CONCEALED
  const isNested = declaration.type.structure !== undefined
  const isJsonClearer = fields === undefined || json === 'null' || json === '[]' || (isNested && json)
  return isJsonClearer ? clip(json ?? '', 60) : showFields(fields, isNested)
}
