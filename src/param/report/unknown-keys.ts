import { CONCEALED } from '../../checkers/core/wording.js'
import { Failure } from '../../i18n/failure.js'
import { echo, Message, prefer, say } from '../../i18n/message.js'
import { nearest } from '../../i18n/nearest.js'
import { keysOf } from '../intake/key-index.js'
import { nestedKey } from '../intake/key-path.js'
import type { Fields, Place } from '../intake/tree.js'
import { nameOf, orderOf, pathOf } from './place.js'
import { LAST, type Problem } from './report.js'

/** The problems of a strict set's unknown keys, each with the nearest visible key. `parent` is the object that they are in, and one more than `max` are named. */
export function unknownProblems(
  { unknown = [], keyIndex }: Fields,
  parent: Place | undefined,
  max: number,
): Problem[] {
  const whole = (key: string): string => (parent === undefined ? key : nestedKey(nameOf(parent), key))
  const sourceOf = new Map(unknown.map(({ key, source }) => [key, source]))
  return [...sourceOf].slice(0, max + 1).map(([key, source]) => {
    const visible = [...(keyIndex.keys[parent ? 'query' : source] ?? [])]
      .filter(([, member]) => !member.declaration.hidden)
      .map(([name]) => name)
    // Of `adress[city]`, it is the first step that is misspelt.
    const [stem = key] = key.split(/[[.]/, 1)
    // A secret record that came by the wrong source still has the client's names in its keys.
    const isSecret =
      stem !== key &&
      keyIndex.members.some(({ declaration }) => declaration.secret && keysOf(declaration).includes(stem))
    const shown = isSecret ? `${stem}[${CONCEALED}]` : echo(key)
    const nearStem = stem === key || isSecret || visible.includes(stem) ? undefined : nearest(stem, visible)
    const near = nearest(key, visible) ?? (nearStem && nearStem + echo(key.slice(stem.length)))
    const declared = keyIndex.members.find(
      ({ declaration }) => !declaration.hidden && keysOf(declaration).includes(stem),
    )
    const sources = declared === undefined ? [] : keyIndex.sourcesOf(declared.index)
    const elsewhere = sources.includes(source) || sources[0] === 'body' ? undefined : sources[0]
    // A new message each time: rendered sentences are remembered by message, and this name is a client's.
    const rule = say('unknown')
    const message =
      elsewhere !== undefined
        ? prefer(say(`unknown.in.${elsewhere}`), rule)
        : near === undefined
          ? rule
          : say('suggestion', { rule, suggestion: whole(near) })
    const param = whole(shown)
    return {
      order: parent === undefined ? LAST : orderOf(parent),
      param,
      path: parent && [...pathOf(parent), shown],
      title: param || '""',
      source,
      failure: new Failure('unknown', message),
    }
  })
}

/** The problems among the members that a loose set keeps, up to one more than `max`. */
export function undeclaredProblems(
  kept: ReadonlyMap<string, unknown>,
  fields: Fields,
  max: number,
): Problem[] {
  const { parent } = fields
  const failed = [...kept].filter((entry): entry is [string, Failure] => entry[1] instanceof Failure)
  return failed.slice(0, max + 1).map(([key, failure]) => {
    const param = parent === undefined ? echo(key) : nestedKey(nameOf(parent), echo(key))
    const path = parent && [...pathOf(parent), echo(key)]
    // A new message each time, as above.
    const own = failure.with(new Message(failure.message.content, failure.message.form))
    return {
      order: parent ? orderOf(parent) : LAST,
      param,
      path,
      title: param,
      source: fields.sourceFor(),
      failure: own,
    }
  })
}
