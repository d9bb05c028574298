import { CONCEALED } from '../../checkers/core/wording.js'
import type { TestReply } from './reply.js'

const MAX_LINE = 2000

/** Test output ends up in shared logs. */
const CREDENTIALS = /^(?:proxy-)?authorization$/

/** Text, cut with a note if it is longer than `max`. */
export function clip(text: string, max = MAX_LINE): string {
  return text.length > max ? `${text.slice(0, max).toWellFormed()}… (${text.length} characters)` : text
}

/** One HTTP message as lines that start with `mark`. */
export function transcribe(mark: string, first: string, headers: TestReply['headers'], body: string): string {
  const lines = Object.entries(headers).flatMap(([name, values = []]) =>
    [values].flat().map((value) => `${name}: ${CREDENTIALS.test(name) ? CONCEALED : value}`),
  )
  return [first, ...lines, ...(body === '' ? [] : [body])].map((line) => `${mark} ${clip(line)}`).join('\n')
}
