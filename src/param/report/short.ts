import { type Message, prefer, say } from '../../i18n/message.js'
import type { Translator } from '../../i18n/translator.js'
import type { Declaration } from '../declare/declaration.js'
import { type Gesture, gestureOf, partsOf } from './labelled.js'

/** The key of what a form asks of a field that was left without a value. */
const ASKS: Readonly<Record<Gesture, string>> = {
  enter: 'short.required',
  choose: 'short.choose',
  tick: 'short.valueIsTrue',
  upload: 'short.upload',
  addRow: 'short.addRow',
}

/** The key under which a catalogue may have a short form of a message. */
function shortKey(key: string, declaration: Declaration): string {
  const gesture = gestureOf(declaration)
  if (/^(?:required|requiredIf|labelled\.choose)$/.test(key)) return ASKS[gesture]
  if (key === 'valueIsOneOf' && gesture === 'choose') return ASKS.choose
  if (key === 'type' && gesture === 'upload') return ASKS.upload
  return `short.${key}`
}

/**
 * A message as it stands beside its field, with neither name nor place: the catalogue's `short.KEY`, or else
 * the rule alone. Words of the app's own that need the name before them keep the whole sentence.
 */
export function shortForm(
  translator: Translator,
  title: Message | string,
  message: Message,
  declaration: Declaration,
): string {
  const { key, vars } = partsOf(message)
  const alone = say(
    message.form === 'predicate' ? 'sentence.short' : 'sentence.shortClause',
    { rule: message },
    'whole',
  )
  const general = translator.isInOurWords(message) ? prefer(alone, message) : message
  return translator.compose(
    title,
    key === '' ? general : prefer(say(shortKey(key, declaration), vars, 'whole'), general),
  )
}
