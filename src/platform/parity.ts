import type * as browser from './browser.js'
import type * as node from './node.js'

/** The compiler refuses this unless each export of `node.ts` has its counterpart in `browser.ts`. */
export type Counterparts = Pick<typeof browser, keyof typeof node>
