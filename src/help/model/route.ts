import { appText, type Text } from '../../i18n/message.js'
import type { Translator } from '../../i18n/translator.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import type { Example } from '../../param/describe/example.js'
import { describeSetRules } from '../../param/describe/text.js'
import { Input } from '../../param/run/input.js'
import type { HelpExample, HelpRoute } from './document.js'
import { type Endpoint, type Listed, listedOn } from './endpoint.js'
import { describeParam } from './param.js'
import { placeholderOf, printValue, requestLine, type Term, usageLine } from './usage.js'

/** An example in words; nothing if it sends a form field and the endpoint's method has no body. */
function describeExample(
  { pairs, description }: Example,
  endpoint: Endpoint,
  all: readonly Listed[],
  translator: Translator,
): HelpExample | undefined {
  const { compiled } = endpoint.set
  // Reading it as a request finds the owner of an alias or of a key with brackets.
  const input = new Input(compiled.keyIndex(), DEFAULT_LIMITS, false)
  input.takeEntries(pairs, 'query')
  const terms: Term[] = []
  const values: HelpExample['values'] = []
  for (const member of compiled.members) {
    const { declaration } = member
    const sent = input.sent(member)
    if (declaration.hidden || (sent.length === 0 && declaration.presence !== 'required')) continue
    const listed = all.find((one) => one.member === member)
    if (listed === undefined) return undefined
    const key = printValue(declaration.key)
    if (declaration.secret || sent.length === 0) {
      terms.push({ listed, key, text: placeholderOf(declaration), optional: false })
      continue
    }
    for (const { rest: index, value } of sent) {
      terms.push({ listed, key: key + printValue(index), text: printValue(String(value)), optional: false })
      values.push({ name: declaration.key + index, value: String(value) })
    }
  }
  return {
    request: requestLine(endpoint, terms),
    values,
    ...(description !== undefined && { description: translator.say(appText(description)) }),
  }
}

/** The help model of one endpoint, from which every format is made. */
export function describeRoute(endpoint: Endpoint, translator: Translator): HelpRoute {
  const { method, url, summary, description, deprecated, set } = endpoint
  const word = (text: Text): string => translator.say(appText(text))
  const all = listedOn(endpoint)
  const rules = describeSetRules(set.compiled.rules, translator)
  const notes = set.parts.notes.map(word)
  const examples = set.parts.examples.flatMap((one) => describeExample(one, endpoint, all, translator) ?? [])
  return {
    method,
    url,
    ...(summary && { summary: word(summary) }),
    ...(description && { description: word(description) }),
    ...(deprecated && { deprecated }),
    usage: usageLine(endpoint, all),
    params: all.map((listed) => describeParam(listed, all, translator)),
    ...(rules.length > 0 && { rules }),
    ...(set.parts.strict && { strict: true }),
    ...(notes.length > 0 && { notes }),
    ...(examples.length > 0 && { examples }),
  }
}
