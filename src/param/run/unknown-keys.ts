import { Failure } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { nearest } from '../../i18n/nearest.js'
import type { Input } from './input.js'
import { echo, LAST, type Problem } from './report.js'

/** The problems of a strict set's unknown keys, each with the nearest visible key. */
export function unknownProblems({ unknown, keyIndex }: Input): Problem[] {
  return Array.from(unknown ?? [], ([key, source]) => {
    const visible = [...(keyIndex.keys[source] ?? [])].filter(([, member]) => !member.declaration.hidden)
    const suggestion = nearest(
      key,
      visible.map(([name]) => name),
    )
    // A new message each time: rendered sentences are remembered by message, and this name is a client's.
    const rule = say('unknown')
    const message = suggestion === undefined ? rule : say('suggestion', { rule, suggestion })
    return {
      order: LAST,
      param: echo(key),
      title: echo(key) || '""',
      source,
      failure: new Failure('unknown', message),
    }
  })
}
