import { appText, say } from '../../i18n/message.js'
import type { Translator } from '../../i18n/translator.js'
import type { HelpRoute } from './document.js'
import type { Endpoint } from './endpoint.js'
import { describeExample } from './example.js'
import { type Listing, listingOf } from './listing.js'
import { describeSet } from './set.js'
import { usageLine } from './usage.js'

/** An endpoint's help in one language. Each part is worked out when it is first asked for, and then kept. */
export class Chapter {
  /** Its anchor, the same in every language. */
  readonly id: string
  readonly endpoint: Endpoint
  readonly #translator: Translator
  #listing: Listing | undefined
  #summary: string | undefined
  #route: HelpRoute | undefined

  constructor(id: string, endpoint: Endpoint, translator: Translator) {
    this.id = id
    this.endpoint = endpoint
    this.#translator = translator
  }

  get listing(): Listing {
    this.#listing ??= listingOf(this.endpoint)
    return this.#listing
  }

  get summary(): string | undefined {
    const { summary } = this.endpoint
    this.#summary ??= summary ? this.#translator.say(appText(summary)) : undefined
    return this.#summary
  }

  /** The help model, from which every format is made. */
  get route(): HelpRoute {
    this.#route ??= this.#describe(this.#translator)
    return this.#route
  }

  #describe(translator: Translator): HelpRoute {
    const { endpoint, listing, summary } = this
    const { method, url, version, description, deprecated, precognition, set } = endpoint
    const examples = set.parts.examples.flatMap(
      (one) => describeExample(one, endpoint, listing, translator) ?? [],
    )
    const described = describeSet(listing, { endpoint }, translator)
    return {
      method,
      url,
      ...(version !== undefined && { version }),
      ...(summary !== undefined && { summary }),
      ...(description && { description: translator.say(appText(description)) }),
      ...(deprecated && { deprecated }),
      usage: usageLine(endpoint, listing.params),
      ...described,
      ...(precognition && {
        precognition,
        notes: [...(described.notes ?? []), translator.say(say('help.precognition'))],
      }),
      ...(examples.length > 0 && { examples }),
    }
  }
}
