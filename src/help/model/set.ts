import { appText } from '../../i18n/message.js'
import type { Translator } from '../../i18n/translator.js'
import { OTHERWISE } from '../../param/declare/declaration.js'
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
  /** Whether a set around it has said that JSON is read exactly. */
  readonly isExact?: boolean | undefined
}

function describeBranch(branch: Branch, tag: Listed, context: Context, translator: Translator): HelpBranch {
  const { endpoint, outer = [] } = context
  const { value, params } = branch
  const tags = new Map(context.tags).set(tag, value)
  return {
    value,
    ...(value === OTHERWISE && { otherwise: true }),
    ...(endpoint && { usage: usageLine(endpoint, [...outer, ...params], tags) }),
    ...describeSet(branch, { ...context, tags }, translator),
  }
}

/** The inner list of a list of lists, without what the parameter as a whole has said. */
function describeItem(item: Listed, context: Context, translator: Translator): HelpParam {
  const { label, group, deprecated, ...own } = describeTree(item, [], context, translator)
  return own
}

function describeTree(
  listed: Listed,
  all: readonly Listed[],
  context: Context,
  translator: Translator,
): HelpParam {
  const { object, entry, item, branches } = listed
  const inside = { isExact: context.isExact }
  return {
    ...describeParam(listed, all, translator),
    ...(object && { object: describeSet(object, inside, translator) }),
    ...(entry && { entry: describeTree(entry, [], inside, translator) }),
    ...(item && { item: describeItem(item, inside, translator) }),
    ...(branches && {
      branches: branches.map((branch) => describeBranch(branch, listed, context, translator)),
    }),
  }
}

/** A listing in words, with all that is nested in it. Its parameters and branches keep their order. */
export function describeSet(listing: Listing, context: Context, translator: Translator): HelpSet {
  const { outer = [] } = context
  const all = [...outer, ...besideEachOther(listing)]
  const isExact =
    listing.params.length > 0 && listing.params.every(({ member }) => member.declaration.exactJson)
  const inner = { ...context, isExact: isExact || context.isExact, outer: [...outer, ...listing.params] }
  const rules = describeSetRules(listing.rules, translator)
  const notes = listing.notes.map((note) => translator.say(appText(note)))
  return {
    params: listing.params.map((listed) => describeTree(listed, all, inner, translator)),
    ...(rules.length > 0 && { rules }),
    ...(listing.strict && { strict: true }),
    ...(listing.loose && { loose: true }),
    ...(isExact && !context.isExact && { exactJson: true }),
    ...(notes.length > 0 && { notes }),
  }
}
