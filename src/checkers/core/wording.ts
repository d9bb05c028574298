import { type Message, say, type Vars } from '../../i18n/message.js'

/** A rule whose catalogue keys are `key` and, negated, `not.key`. */
export function worded(key: string, vars?: () => Vars): (negated: boolean) => Message {
  return (negated) => say(negated ? `not.${key}` : key, vars?.())
}

/** What help and errors show in place of a secret. */
export const CONCEALED = '***'
