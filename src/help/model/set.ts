import { appText } from '../../i18n/message.js'
import type { Translator } from '../../i18n/translator.js'
import { describeSetRules } from '../../param/describe/text.js'
import type { HelpBranch, HelpParam, HelpSet } from './document.js'
import type { Endpoint } from './endpoint.js'
import { type Branch, besideEachOther, type Listed, type Listing } from './listing.js'
import { describeParam } from './param.js'
import { usageLine } from './usage.js'

/** What surrounds a listing that is being described. */
interface Context {
  /** The endpoint, as long as the listing is its own set or a branch of that. */
  readonly endpoint?: Endpoint
  /** The parameters of the variants that it is a branch of. */
  readonly outer?: readonly Listed[]
  /** The tags that chose that branch. */
  readonly tags?: ReadonlyMap<Listed, string>
}

function describeBranch(branch: Branch, tag: Listed, context: Context, translator: Translator): HelpBranch {
  const { endpoint, outer = [] } = context
  const { value, params } = branch
  const tags = new Map(context.tags).set(tag, value)
  return {
    value,
    ...(endpoint && { usage: usageLine(endpoint, [...outer, ...params], tags) }),
    ...describeSet(branch, { ...context, tags }, translator),
  }
}

function describeTree(
  listed: Listed,
  all: readonly Listed[],
  context: Context,
  translator: Translator,
): HelpParam {
  const { object, entry, branches } = listed
  return {
    ...describeParam(listed, all, translator),
    ...(object && { object: describeSet(object, {}, translator) }),
    ...(entry && { entry: { ...describeTree(entry, [], {}, translator), name: '*' } }),
    ...(branches && {
      branches: branches.map((branch) => describeBranch(branch, listed, context, translator)),
    }),
  }
}

/** A listing in words, with all that is nested in it. Its parameters and branches keep their order. */
export function describeSet(listing: Listing, context: Context, translator: Translator): HelpSet {
  const { outer = [] } = context
  const all = [...outer, ...besideEachOther(listing)]
  const inner = { ...context, outer: [...outer, ...listing.params] }
  const rules = describeSetRules(listing.rules, translator)
  const notes = listing.notes.map((note) => translator.say(appText(note)))
  return {
    params: listing.params.map((listed) => describeTree(listed, all, inner, translator)),
    ...(rules.length > 0 && { rules }),
    ...(listing.strict && { strict: true }),
    ...(notes.length > 0 && { notes }),
  }
}
