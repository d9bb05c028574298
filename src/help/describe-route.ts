import { appText, type Text } from '../i18n/message.js'
import type { Voice } from '../i18n/voice.js'
import { describeSetRules } from '../param/describe.js'
import type { Example } from '../param/example.js'
import { Intake } from '../param/intake.js'
import { DEFAULT_LIMITS } from '../wire/limits.js'
import { describeParam } from './describe-param.js'
import type { HelpExample, HelpRoute } from './document.js'
import { type Endpoint, type Listed, listedOn } from './endpoint.js'
import { placeholderOf, printValue, requestLine, type Term, usageLine } from './usage.js'

/** An example in words; nothing if it sends a form field and the endpoint's method has no body. */
function describeExample(
  { pairs, description }: Example,
  endpoint: Endpoint,
  all: readonly Listed[],
  voice: Voice,
): HelpExample | undefined {
  const { program } = endpoint.set
  // Reading it as a request finds the owner of an alias or of a key with brackets.
  const intake = new Intake(program.layout(), DEFAULT_LIMITS, false)
  intake.takeEntries(pairs, 'query')
  const terms: Term[] = []
  const values: HelpExample['values'] = []
  for (const member of program.members) {
    const { declaration } = member
    const sent = intake.sent(member)
    if (declaration.hidden || (sent.length === 0 && declaration.presence !== 'required')) continue
    const listed = all.find((one) => one.member === member)
    if (listed === undefined) return undefined
    const key = printValue(declaration.key)
    if (declaration.secret || sent.length === 0) {
      terms.push({ listed, key, text: placeholderOf(declaration), optional: false })
      continue
    }
    for (const { subscript, value } of sent) {
      const index = subscript === undefined ? '' : `[${subscript}]`
      terms.push({ listed, key: key + printValue(index), text: printValue(String(value)), optional: false })
      values.push({ name: declaration.key + index, value: String(value) })
    }
  }
  return {
    request: requestLine(endpoint, terms),
    values,
    ...(description !== undefined && { description: voice.say(appText(description)) }),
  }
}

/** The help model of one endpoint, from which every format is made. */
export function describeRoute(endpoint: Endpoint, voice: Voice): HelpRoute {
  const { method, url, summary, description, deprecated, set } = endpoint
  const word = (text: Text): string => voice.say(appText(text))
  const all = listedOn(endpoint)
  const rules = describeSetRules(set.program.rules, voice)
  const notes = set.parts.notes.map(word)
  const examples = set.parts.examples.flatMap((one) => describeExample(one, endpoint, all, voice) ?? [])
  return {
    method,
    url,
    ...(summary && { summary: word(summary) }),
    ...(description && { description: word(description) }),
    ...(deprecated && { deprecated }),
    usage: usageLine(endpoint, all),
    params: all.map((listed) => describeParam(listed, all, voice)),
    ...(rules.length > 0 && { rules }),
    ...(set.parts.strict && { strict: true }),
    ...(notes.length > 0 && { notes }),
    ...(examples.length > 0 && { examples }),
  }
}
