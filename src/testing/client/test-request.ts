import { AssertionError } from 'node:assert'
import { Buffer } from 'node:buffer'
import { RequestBody } from './body.js'
import { type Expectation, hasBody, hasHeader, hasIssue, hasStatus } from './expectations.js'
import { type Fields, isFile, type Part, toParts, urlencode } from './fields.js'
import type { TestReply } from './reply.js'
import { transcribe } from './transcript.js'
import type { Transport } from './transport.js'
import { demandUsage } from './usage.js'

/** A request being built. Awaiting it sends it, once, and checks what is expected of the reply. */
export class TestRequest implements PromiseLike<TestReply> {
  readonly #transport: Transport
  readonly #method: string
  readonly #path: string
  readonly #query: Part[] = []
  readonly #headers = new Map<string, string[]>()
  readonly #cookies: string[] = []
  /** Each has the stack of the call that added it, since the stack at the time of a failure does not show the test. */
  readonly #expectations: [Expectation, Error][] = []
  readonly #body = new RequestBody()
  #reply: Promise<TestReply> | undefined

  /** @internal */
  constructor(transport: Transport, method: string, path: string) {
    demandUsage(
      typeof path === 'string' && path.startsWith('/'),
      `A request's path starts with "/", unlike "${path}"`,
    )
    this.#transport = transport
    this.#method = method.toUpperCase()
    this.#path = path
  }

  /** Adds to the query. */
  query(fields: Fields): this {
    const parts = toParts(fields)
    demandUsage(!parts.some(isFile), 'A query cannot hold a file; send it with form or attach')
    return this.#change(() => this.#query.push(...parts))
  }

  /** Adds to the form, which is sent urlencoded, or as multipart once it holds a file. */
  form(fields: Fields): this {
    return this.#change(() => this.#body.addFields(toParts(fields), false))
  }

  /** Adds to the form, and has it sent as multipart even without a file. */
  multipart(fields: Fields = {}): this {
    return this.#change(() => this.#body.addFields(toParts(fields), true))
  }

  /** Sends this value as a JSON body. A `bigint` is written exactly, and a `Map` as an object. */
  json(value: unknown): this {
    return this.#change(() => this.#body.setJson(value))
  }

  /**
   * Sends this content as the whole body. `type` defaults to a `Blob`'s own, and else to plain text or bytes.
   * A `File`'s name goes into Content-Disposition.
   */
  body(content: Blob | Uint8Array | string, type?: string): this {
    return this.#change(() => this.#body.setContent(content, type))
  }

  /** Adds a file to the form. `content` is the content itself, never a path. */
  attach(
    key: string,
    content: Blob | Uint8Array | string,
    options: { name?: string; type?: string } = {},
  ): this {
    const { name = content instanceof File ? content.name : key, type = (content as Partial<Blob>).type } =
      options
    return this.form([[key, new File([content], name, { type })]])
  }

  /** Sets a header, or several by name. A list is sent as one line for each item. */
  header(name: string, value: string | readonly string[]): this
  header(headers: Readonly<Record<string, string | readonly string[]>>): this
  header(
    given: string | Readonly<Record<string, string | readonly string[]>>,
    value: string | readonly string[] = [],
  ): this {
    return this.#change(() => {
      for (const [name, lines] of Object.entries(typeof given === 'string' ? { [given]: value } : given))
        this.#headers.set(name.toLowerCase(), [lines].flat())
    })
  }

  /** Adds a cookie. Its value is percent-encoded. */
  cookie(name: string, value: string): this {
    return this.#change(() => this.#cookies.push(`${name}=${encodeURIComponent(value)}`))
  }

  /** Sets Accept-Language. */
  lang(language: string): this {
    return this.header('accept-language', language)
  }

  /** Expects a status, and perhaps a body: text, a pattern for the text, or a value equal to the JSON. */
  expect(status: number, body?: unknown): this
  /** Expects a header. */
  expect(header: string, value: string | RegExp): this
  expect(target: number | string, detail?: unknown): this {
    if (typeof target === 'string') return this.#expect(hasHeader(target, detail as string | RegExp))
    this.#expect(hasStatus(target))
    return detail === undefined ? this : this.#expect(hasBody(detail))
  }

  /**
   * Expects a refusal that lists this parameter, perhaps with this code and message. A nested field is
   * named as `items[1][qty]` or `items.1.qty`, or by its path, `['items', 1, 'qty']`.
   */
  expectError(param: string | readonly (string | number)[], code?: string, message?: string | RegExp): this {
    return this.#expect(hasIssue(param, code, message))
  }

  // biome-ignore lint/suspicious/noThenProperty: awaiting the request is what sends it
  then<A = TestReply, B = never>(
    onReply?: ((reply: TestReply) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.#reply ??= this.#send()
    return this.#reply.then(onReply, onError)
  }

  /** Sends the request, as `then` does. */
  catch<B>(onError: (error: unknown) => B | PromiseLike<B>): Promise<TestReply | B> {
    return this.then(undefined, onError)
  }

  #expect(expectation: Expectation): this {
    const origin = new Error()
    return this.#change(() => this.#expectations.push([expectation, origin]))
  }

  /** Refuses changes once the request is sent, since an expectation added then would never be checked. */
  #change(change: () => void): this {
    demandUsage(this.#reply === undefined, 'The request has been sent; build it in full before awaiting it')
    change()
    return this
  }

  #url(): string {
    const query = urlencode(this.#query)
    const joint = query === '' ? '' : this.#path.includes('?') ? '&' : '?'
    const { pathname, search } = new URL(`http://localhost${this.#path}${joint}${query}`)
    return pathname + search
  }

  async #send(): Promise<TestReply> {
    const body = await this.#body.encode()
    const url = this.#url()
    const cookies = [...(this.#headers.get('cookie') ?? []), ...this.#cookies]
    const lines = Object.fromEntries([
      ...Object.entries(body?.headers ?? {}).map(([name, value]) => [name, [value]] as const),
      ...this.#headers,
      ...(cookies.length === 0 ? [] : [['cookie', [cookies.join('; ')]] as const]),
    ]) as Record<string, string[]>
    // Node writes a header's characters as single bytes, so other text goes as its UTF-8 bytes.
    const headers = Object.entries(lines).map(([name, values]) => {
      const encoded = values.map((value) => Buffer.from(String(value)).toString('latin1'))
      return [name, encoded.length === 1 ? (encoded[0] as string) : encoded] as const
    })
    const method = this.#method
    const reply = await this.#transport({
      method,
      url,
      headers: Object.fromEntries(headers),
      body: body?.bytes,
    })

    for (const [expectation, origin] of this.#expectations) {
      const complaint = expectation(reply)
      if (complaint === undefined) continue
      const sent = transcribe('>', `${method} ${url}`, lines, body?.shown ?? '')
      const got = transcribe('<', String(reply.status), reply.headers, reply.text)
      const error = new AssertionError({ message: `${complaint}\n\n${sent}\n\n${got}` })
      error.stack = origin.stack?.replace(/^.*/, () => `${error.name}: ${error.message}`)
      throw error
    }
    return reply
  }
}
