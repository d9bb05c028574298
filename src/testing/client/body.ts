import { Buffer } from 'node:buffer'
import { randomUUID } from 'node:crypto'
import { BODY_TYPES } from '../../wire/body.js'
import { isFile, multipart, type Part, urlencode } from './fields.js'
import { demandUsage } from './usage.js'

/** A body that is ready to be sent. `shown` stands for it in the message of a failed expectation. */
export interface EncodedBody {
  readonly headers: Readonly<Record<string, string>>
  readonly bytes: Buffer
  readonly shown: string
}

type Content = Blob | Uint8Array | string

/** As JSON.stringify, which throws for a `bigint` and would send a `Map` or a file as `{}`. */
function stringify(value: unknown): string | undefined {
  const mark = randomUUID()
  const text: string | undefined = JSON.stringify(value, (_, item: unknown) => {
    demandUsage(!(item instanceof Blob), 'JSON cannot hold a file; send it with form or attach')
    if (typeof item === 'bigint') return `${mark}${item}`
    return item instanceof Map ? Object.fromEntries(item) : item
  })
  return text?.replace(new RegExp(`"${mark}(-?\\d+)"`, 'g'), '$1')
}

async function encodeContent(content: Content, type: string | undefined): Promise<EncodedBody> {
  const isText = typeof content === 'string'
  const bytes = Buffer.from(await new Blob([content]).arrayBuffer())
  const own = isText
    ? 'text/plain; charset=utf-8'
    : (content as Partial<Blob>).type || 'application/octet-stream'
  const name = content instanceof File ? encodeURIComponent(content.name).replaceAll("'", '%27') : ''
  const headers = {
    'content-type': type ?? own,
    ...(name !== '' && { 'content-disposition': `attachment; filename*=UTF-8''${name}` }),
  }
  return { headers, bytes, shown: isText ? content : `<${bytes.length} bytes>` }
}

/** The body of a request that is being built: a form, or one piece of content. */
export class RequestBody {
  #parts: Part[] | undefined
  #isMultipart = false
  #content: readonly [content: Content, type: string | undefined] | undefined

  addFields(parts: readonly Part[], isMultipart: boolean): void {
    this.#demandOne(this.#content === undefined)
    this.#parts = [...(this.#parts ?? []), ...parts]
    this.#isMultipart ||= isMultipart || parts.some(isFile)
  }

  setJson(value: unknown): void {
    this.#demandOne(this.#parts === undefined)
    const text = stringify(value)
    this.#content = text === undefined ? undefined : [text, BODY_TYPES.json]
  }

  setContent(content: Content, type: string | undefined): void {
    this.#demandOne(this.#parts === undefined)
    demandUsage(
      typeof content === 'string' || content instanceof Uint8Array || content instanceof Blob,
      'body takes text, bytes or a Blob; send any other value with json',
    )
    this.#content = [content, type]
  }

  /** It gives nothing if the request has no body. */
  async encode(): Promise<EncodedBody | undefined> {
    if (this.#content !== undefined) return encodeContent(...this.#content)
    if (this.#parts === undefined) return undefined
    const shown = urlencode(this.#parts)
    const { type, bytes } = this.#isMultipart
      ? await multipart(this.#parts)
      : { type: BODY_TYPES.urlencoded, bytes: Buffer.from(shown) }
    return { headers: { 'content-type': type }, bytes, shown }
  }

  #demandOne(condition: boolean): void {
    demandUsage(condition, 'A request has one body: json, body, or form, multipart and attach')
  }
}
