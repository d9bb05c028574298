import { MISSING } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { mismatch, ParamType } from '../contract.js'

/** Any text, exactly as sent. */
export const string: ParamType<string> = new ParamType<string>({
  name: 'string',
  kind: 'text',
  description: say('types.string'),
  schema: { type: 'string' },
  samples: { valid: ['a'], invalid: [] },
  read: (text) => text,
  format: (value) => value,
  is: (value) => typeof value === 'string',
})

const PATHNAME = say('types.pathname')
const NOT_PATHNAME = mismatch(PATHNAME)

/** The path without `.` and `..`; nothing if it could leave its root on POSIX or on Windows. */
function confine(text: string): string | undefined {
  if (/^\/|[\\\p{Cc}]/u.test(text)) return undefined
  // Windows drops trailing spaces and dots, and reads `C:` as a drive.
  if (/(?:^|\/)(?:(?:\.\. [. ]*|\s+)(?:\/|$)|[a-z]:)/i.test(text)) return undefined
  const segments = text.split('/')
  // The kept ones move to the front: growing a second array takes three times as long for a megabyte of them.
  let kept = 0
  for (const segment of segments) {
    if (segment === '' || segment === '.') continue
    if (segment !== '..') segments[kept++] = segment
    else if (kept-- === 0) return undefined
  }
  segments.length = kept
  return segments.join('/') || '.'
}

/** A relative path that cannot leave its root. */
export const pathname: ParamType<string> = new ParamType<string>({
  name: 'pathname',
  kind: 'text',
  description: PATHNAME,
  schema: { type: 'string' },
  samples: { valid: ['a', 'a/b.txt'], invalid: ['../a', '/a'] },
  read: (text) => (text.trim() === '' ? MISSING : (confine(text) ?? NOT_PATHNAME)),
  format: (value) => value,
  is: (value) => typeof value === 'string' && confine(value) === value,
})
