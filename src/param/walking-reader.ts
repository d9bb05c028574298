import type { Locale } from '../i18n/languages.js'
import type { Limits } from '../limits/limits.js'
import { Run } from './check/run.js'
import type { KeyIndex } from './intake/key-index.js'
import { type Received, takeIn } from './intake/take-in.js'
import { Budget } from './intake/tree.js'
import { once } from './once.js'
import type { Reader as ServerReader } from './reader.js'

/** What stands in for `reader.ts` in the build for browsers. It has no quick ways, so it never generates code. */
export class Reader implements Pick<ServerReader, 'keyIndex' | 'start'> {
  readonly keyIndex: KeyIndex

  constructor(keyIndex: KeyIndex) {
    this.keyIndex = keyIndex
  }

  start<Request>(
    received: Received,
    limits: Limits,
    request: Request,
    canWait: boolean,
    localeOf: (request: Request) => Locale,
  ): Run {
    const budget = new Budget(limits, once(localeOf, request))
    return new Run(takeIn(this.keyIndex, received, budget), request, canWait)
  }
}
