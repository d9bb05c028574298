import { say, series } from '../../i18n/message.js'
import lazy from '../../lazy/modules.cjs'
import { demand } from '../core/bind-error.js'
import { builtIn, type Checker } from '../core/checker.js'
import type { Behaviour } from '../core/contract.js'
import { isJsonType, type Target } from '../core/target.js'
import { worded } from '../core/wording.js'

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

/** An email address, as JSON Schema's `email`. */
export const textIsEmail: () => Checker<string> = builtIn('textIsEmail', ['text'], [], (target) =>
  formatted(target, 'textIsEmail', 'email'),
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
    const areNames =
      Array.isArray(given) && given.length > 0 && given.every((name) => /^[a-z][a-z\d+.-]*:?$/i.test(name))
    demand(given === undefined || areNames, 'needs protocols such as ["http", "https"]')
    const protocols = given?.map((name) => name.toLowerCase().replace(':', ''))
    const base = formatted(target, 'textIsUrl', 'uri')
    if (protocols === undefined) return base
    return {
      ...base,
      test(text) {
        if (!hasFormat('uri', text) || !URL.canParse(text)) return false
        const protocol = text.slice(0, text.indexOf(':')).toLowerCase()
        // `https:example.com` is a URI, but parsers disagree on whether it has a host.
        return (
          protocols.includes(protocol) &&
          (!/^(?:https?|wss?|ftp)$/.test(protocol) || /^\w+:\/\/[^/]/.test(text))
        )
      },
      rule: (negated) =>
        say(negated ? 'not.textIsUrlWith' : 'textIsUrlWith', { protocols: series('or', protocols) }),
      samples: () => [`${protocols[0]}://example.com/`, 'other://example.com/', '-'],
    }
  },
)
