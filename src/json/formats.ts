import { type Message, say } from '../i18n/message.js'

/** JSON Schema's formats of text that Fastify's validator checks, each with an example. */
export const TEXT_FORMATS = {
  date: '2024-03-31',
  time: '08:00:00Z',
  'date-time': '2024-03-31T08:00:00Z',
  'iso-time': '08:00:00',
  'iso-date-time': '2024-03-31T08:00:00',
  duration: 'P3DT4H',
  uri: 'https://example.com/',
  'uri-reference': '/a/b',
  'uri-template': '/users/{id}',
  url: 'https://example.com/',
  email: 'name@example.com',
  hostname: 'example.com',
  ipv4: '192.0.2.1',
  ipv6: '2001:db8::1',
  regex: '^a+$',
  uuid: '123e4567-e89b-42d3-a456-426614174000',
  'json-pointer': '/a/0',
  'json-pointer-uri-fragment': '#/a/0',
  'relative-json-pointer': '1/a',
  byte: 'aGk=',
} as const

/** The name of a format of text. */
export type TextFormat = keyof typeof TEXT_FORMATS

/** Whether a value names a format of text. */
export function isTextFormat(name: unknown): name is TextFormat {
  return typeof name === 'string' && Object.hasOwn(TEXT_FORMATS, name)
}

/** What a format demands, in words. */
export function describeFormat(format: TextFormat): Message {
  const example = TEXT_FORMATS[format]
  if (format === 'date') return say('type', { type: say('types.date', { example }) })
  if (format === 'date-time') return say('type', { type: say('types.datetime') })
  return say('textHasFormat', { formatName: format, example })
}
