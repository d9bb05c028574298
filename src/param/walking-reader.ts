import type { Limits } from '../limits/limits.js'
import { Run } from './check/run.js'
import type { KeyIndex } from './intake/key-index.js'
import { type Received, takeIn } from './intake/take-in.js'
import { Budget } from './intake/tree.js'
import type { Reader as ServerReader } from './reader.js'

/** What stands in for `reader.ts` in the build for browsers. It has no quick ways, so it never generates code. */
export class Reader implements Pick<ServerReader, 'keyIndex' | 'start'> {
  readonly keyIndex: KeyIndex

  constructor(keyIndex: KeyIndex) {
    this.keyIndex = keyIndex
  }

  start(received: Received, limits: Limits, request: unknown, canWait: boolean): Run {
    return new Run(takeIn(this.keyIndex, received, new Budget(limits)), request, canWait)
  }
}
