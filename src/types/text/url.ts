import { type Failure, failure } from '../../i18n/failure.js'
import { say, series } from '../../i18n/message.js'
import { mismatch, optionsFault, ParamType, trimmed } from '../contract.js'

/** Options of `param.types.url`. */
export interface UrlOptions {
  /** The schemes that may be used. Default `['http', 'https']`. */
  protocols?: readonly string[]
}

const MAX_LENGTH = 8192
const TOO_LONG = failure('limit.urlLength', { max: MAX_LENGTH })
const BAD_CHARACTER = failure('type.urlCharacter')
const BAD_HOST = failure('type.urlHost')

/** DNS allows 253 characters, and the work of encoding a longer name in Punycode grows quadratically. */
const MAX_HOST_LENGTH = 300

/** Whether WHATWG's parser guesses at a host for a scheme, as in `https:example.com`. */
export function needsHost(scheme: string): boolean {
  return /^(?:https?|wss?|ftp)$/.test(scheme)
}

/** The option `protocols` as schemes in lower case and without a colon; nothing if it is no list of schemes. */
export function readProtocols(value: unknown): string[] | undefined {
  const isScheme = (name: unknown): boolean => typeof name === 'string' && /^[a-z][a-z\d+.-]*:?$/i.test(name)
  if (!Array.isArray(value) || value.length === 0 || !value.every(isScheme)) return undefined
  return value.map((name) => name.toLowerCase().replace(':', ''))
}

/** An absolute URL. It says nothing of where the URL leads, which may be the server's own network. */
export function url(options: UrlOptions = {}): ParamType<URL> {
  const given = readProtocols(options.protocols)
  const protocols = given ?? ['http', 'https']
  const example = `${protocols.includes('https') ? 'https' : protocols[0]}://example.com/`
  const description = say('types.url', { protocols: series('or', protocols), example })
  const notUrl = mismatch(description)
  const read = (text: string): URL | Failure => {
    if (text.length > MAX_LENGTH) return TOO_LONG
    const scheme = /^[^:]*(?=:)/.exec(text)?.[0].toLowerCase()
    if (scheme === undefined || !protocols.includes(scheme)) return notUrl
    // The parser would drop tabs and line breaks, and read a backslash before the query as a slash.
    if (/\p{Cc}|^[^?#]*\\/u.test(text)) return BAD_CHARACTER
    if (needsHost(scheme)) {
      const authority = /^\w+:\/\/([^/?#]*)/.exec(text)?.[1] ?? ''
      const hostLength = authority.length - authority.lastIndexOf('@') - 1
      if (hostLength === 0 || hostLength > MAX_HOST_LENGTH) return BAD_HOST
    }
    try {
      const value = new URL(text)
      return value.href.length > MAX_LENGTH ? TOO_LONG : value
    } catch {
      return BAD_HOST
    }
  }
  return new ParamType<URL>({
    name: 'url',
    kind: 'other',
    description,
    schema: { type: 'string', format: 'uri' },
    samples: { valid: [example], invalid: ['example.com', 'no-such-scheme://example.com/'] },
    options,
    fault: optionsFault(options, {
      protocols: [() => given !== undefined, 'a list of schemes such as ["https"]'],
    }),
    input: { type: 'url' },
    // Only a host in Unicode or Punycode is slow to parse.
    cost: (text) =>
      /^[^/]*\/\/[^/]*?(?:[^\0-\x7f]|%|xn--)/i.test(text) ? Math.min(text.length, MAX_HOST_LENGTH) / 2 : 0,
    read: trimmed(read),
    format: (value) => value.href,
    is: (value) => value instanceof URL && read(value.href) instanceof URL,
  })
}
