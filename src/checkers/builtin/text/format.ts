import { Failure } from '../../../i18n/failure.js'
import { prefer, say, series } from '../../../i18n/message.js'
import lazy from '../../../lazy/modules.cjs'
import { utf8Length } from '../../../platform/node.js'
import { needsHost, readProtocols } from '../../../types/text/url.js'
import { demand } from '../../core/bind-error.js'
import { builtIn, type Checker } from '../../core/checker.js'
import type { Behaviour } from '../../core/contract.js'
import { isJsonType, type Target } from '../../core/target.js'
import { worded } from '../../core/wording.js'

/** Each format's longest sensible text, which also bounds the work of its pattern, and an example. */
const FORMATS = {
  email: [254, 'name@example.com'],
  uuid: [36, '123e4567-e89b-42d3-a456-426614174000'],
  uri: [8192, 'https://example.com/'],
  ipv4: [15, '192.0.2.1'],
  ipv6: [45, '2001:db8::1'],
  hostname: [254, 'example.com'],
} as const

type Format = keyof typeof FORMATS

/** JSON Schema's format, judged by the code that Fastify's own validator uses. */
function hasFormat(format: Format, text: string): boolean {
  if (text.length > FORMATS[format][0]) return false
  const judge = lazy.formats().fullFormats[format] as RegExp | ((text: string) => boolean)
  return judge instanceof RegExp ? judge.test(text) : judge(text)
}

function formatted(target: Target, key: string, ...formats: Format[]): Behaviour<string> {
  return {
    test: (text) => formats.some((format) => hasFormat(format, text)),
    rule: worded(key),
    keywords() {
      if (!isJsonType(target, 'string')) return undefined
      return formats.length === 1 ? { format: formats[0] } : { anyOf: formats.map((format) => ({ format })) }
    },
    loose: true,
    samples: () => [...formats.map((format) => FORMATS[format][1]), '-'],
  }
}

/** An address of RFC 6531, judged as its ASCII counterpart would be. */
function isInternationalEmail(text: string): boolean {
  const at = text.lastIndexOf('@')
  if (at === -1 || utf8Length(text) > FORMATS.email[0]) return false
  const domain = text.slice(at + 1)
  // The URL parser would drop invisible characters, decode `%41` and stop at a slash.
  if (!/^[\p{L}\p{M}\p{N}.-]+$/u.test(domain)) return false
  const local = text.slice(0, at).replace(/[^\p{ASCII}\p{C}\p{Z}]/gu, 'a')
  const url = `http://${domain}`
  return URL.canParse(url) && hasFormat('email', `${local}@${new URL(url).hostname}`)
}

/** An email address, as JSON Schema's `email`. With `international` it may be in any script. */
export const textIsEmail: (options?: { international?: boolean }) => Checker<string> = builtIn(
  'textIsEmail',
  ['text'],
  ['options?: object'],
  (target, options) => {
    const { international = false, ...others } = options ?? {}
    demand(
      typeof international === 'boolean' && Object.keys(others).length === 0,
      'takes only the option "international", which is true or false',
    )
    const base = formatted(target, 'textIsEmail', 'email')
    if (!international) return base
    return {
      ...base,
      test: (text) => hasFormat('email', text) || isInternationalEmail(text),
      // Fastify's validator does not know the format `idn-email`, and refuses a schema that names it.
      keywords: () => (isJsonType(target, 'string') ? { pattern: '^[^@]+@[^@]+$' } : undefined),
      samples: () => [FORMATS.email[1], 'jörg@bücher.example', '-'],
    }
  },
)

/** A UUID of any version, in either letter case. */
export const textIsUuid: () => Checker<string> = builtIn('textIsUuid', ['text'], [], (target) =>
  formatted(target, 'textIsUuid', 'uuid'),
)

/** A host name, as JSON Schema's `hostname`. */
export const textIsHostname: () => Checker<string> = builtIn('textIsHostname', ['text'], [], (target) =>
  formatted(target, 'textIsHostname', 'hostname'),
)

/** An IP address of this version, or of either. */
export const textIsIp: (version?: 4 | 6) => Checker<string> = builtIn(
  'textIsIp',
  ['text'],
  ['version?: number'],
  (target, version) => {
    demand(version === undefined || version === 4 || version === 6, 'needs 4, 6 or nothing as its version')
    if (version === undefined) return formatted(target, 'textIsIp', 'ipv4', 'ipv6')
    return {
      ...formatted(target, 'textIsIp', `ipv${version}`),
      rule: worded('textIsIpVersion', () => ({ version })),
    }
  },
)

/** The text with an escape for each character after the host that needs one; which escape does not matter. */
function withEscapes(text: string): string {
  const start = /^[a-z][a-z\d+.-]*:\/\/[^/?#]*/i.exec(text)?.[0]
  if (start === undefined) return text
  return start + text.slice(start.length).replace(/[^\w\-.~:/?#@!$&'()*+,;=%]|%(?![\da-f]{2})/gi, '%20')
}

/**
 * An absolute URL, as JSON Schema's `uri`. Without `protocols` any scheme passes, `javascript:` too.
 * @example param.textIsUrl({ protocols: ['https'] })
 */
export const textIsUrl: (options?: { protocols?: readonly string[] }) => Checker<string> = builtIn(
  'textIsUrl',
  ['text'],
  ['options?: object'],
  (target, options) => {
    const given = options?.protocols
    demand(
      Object.keys(options ?? {}).every((name) => name === 'protocols'),
      'takes only the option "protocols"',
    )
    const protocols = readProtocols(given)
    demand(given === undefined || protocols, 'needs protocols such as ["http", "https"]')
    const base = formatted(target, 'textIsUrl', 'uri')
    const isUrl = (text: string): boolean => {
      if (!hasFormat('uri', text)) return false
      if (protocols === undefined) return true
      const protocol = text.slice(0, text.indexOf(':')).toLowerCase()
      // `https:example.com` is a URI, but parsers disagree on whether it has a host.
      return (
        URL.canParse(text) &&
        protocols.includes(protocol) &&
        (!needsHost(protocol) || /^\w+:\/\/[^/]/.test(text))
      )
    }
    const rule = protocols
      ? worded('textIsUrlWith', () => ({ protocols: series('or', protocols) }))
      : base.rule
    let unencoded: Failure | undefined
    return {
      ...base,
      test(text) {
        if (isUrl(text)) return true
        if (text.length > FORMATS.uri[0] || !isUrl(withEscapes(text))) return false
        unencoded ??= new Failure('textIsUrl', prefer(say('textIsUrl.unencoded'), rule(false)))
        return unencoded
      },
      rule,
      ...(protocols && { samples: () => [`${protocols[0]}://example.com/`, 'other://example.com/', '-'] }),
    }
  },
)
