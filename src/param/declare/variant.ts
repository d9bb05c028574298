import { valueIsOneOf } from '../../checkers/builtin/values/choice.js'
import type { AnyChecker } from '../../checkers/core/checker.js'
import { DeclarationError } from '../../errors/declaration-error.js'
import { isPlainObject } from '../../json/plain.js'
import { addCheckers } from './bind-checkers.js'
import { type Declaration, OTHERWISE, tagValue } from './declaration.js'
import { newParam } from './new-param.js'
import { Param } from './param.js'
import type { KnownFields } from './sent-fields.js'
import type { SentOf } from './sent-types.js'
import { ParamSet } from './set.js'
import type { Flat } from './set-types.js'
import { verifyValues } from './startup-check.js'

type Branches = Readonly<Record<string, ParamSet<unknown>>>

/** The type of a tag that names no branch. It is text, but equal to no literal, so that comparing the tag narrows the union. */
export declare enum OtherText {
  unlisted = 'a tag that names no branch',
}

/** As {@link OtherText}, for an integer. */
export declare enum OtherNumber {
  unlisted = 0.5,
}

type TagOf<Tag, Name extends string | number> = [Tag] extends [string]
  ? `${Name}`
  : `${Name}` extends `${infer Value extends Tag & (number | bigint | boolean)}`
    ? Value
    : never

type OtherTag<Tag, Named> = [Tag] extends [string]
  ? OtherText
  : [Tag] extends [number]
    ? OtherNumber
    : Exclude<Tag, Named>

type SideOf<Set extends ParamSet<unknown>, Side> = Side extends 'value' | 'input'
  ? Set['~types'][Side]
  : KnownFields<SentOf<Set>>

type WithTag<Key extends string, Tag, Set, Side> =
  Set extends ParamSet<unknown>
    ? Flat<{ [Own in Key]: Side extends 'sent' ? SentTag<Tag> : Tag } & SideOf<Set, Side>>
    : never

type SentTag<Tag> = Tag extends bigint ? number | string : Tag

/** It is a conditional type, so that the compiler shows the branches and not this name. */
type Tagged<Key extends string, Tag, B extends Branches, Side> = keyof B extends infer Name
  ? Name extends keyof B & (string | number)
    ? WithTag<Key, TagOf<Tag, Name>, B[Name], Side>
    : never
  : never

/** Whether a branch's name is the one way to write a value of a tag that is not text. */
function isTagText(declaration: Declaration, text: string): boolean {
  const { type } = declaration
  if (type.kind === 'bool') return text === 'true' || text === 'false'
  return /^(?:0|-?[1-9]\d*)$/.test(text) && type.is(tagValue(declaration, text))
}

/**
 * A set with several branches, of which the value of `key` chooses one. The values hold the tag under `key`.
 * Pass a parameter in place of the key for a tag that is a `bool` or an integer, or has a label, help, a source or a
 * default. A tag that names no branch is refused, unless there is a set for it in `otherwise`.
 * @example param.variant('type', { card: param.set(param.new('number')), cash: param.set({}) })
 */
export function variant<
  Key extends string,
  B extends Branches,
  Tag extends string | number | bigint | boolean = string,
  Other extends ParamSet<unknown> | undefined = undefined,
>(
  key: Key | Param<Tag, Tag, Key, 'required' | 'default'>,
  branches: B,
  options: { readonly otherwise?: Other } = {},
): ParamSet<
  | Tagged<Key, Tag, B, 'value'>
  | WithTag<Key, OtherTag<Tag, TagOf<Tag, keyof B & (string | number)>>, Other, 'value'>,
  Tagged<Key, Tag, B, 'input'> | WithTag<Key, Tag, Other, 'input'>,
  Tagged<Key, Tag, B, 'sent'> | WithTag<Key, Tag, Other, 'sent'>
> {
  const { declaration } = key instanceof Param ? key : newParam(key)
  const demand = (condition: boolean, cause: string): void => {
    if (!condition) throw new DeclarationError('FST_PARAM_BAD_SET', declaration.key, cause)
  }
  const { type, list, steps, presence, nullable, secret } = declaration
  const isOfTagType = /^(?:string|bool|u?int\d*)$/.test(type.name) && !type.isApps
  demand(
    isOfTagType && !list && steps.length === 0 && presence !== 'optional' && !nullable && !secret,
    "a variant's tag must be one string, bool or integer that is required or has a fixed default, without checkers, and no secret",
  )
  demand(!declaration.ignoresInvalid, "a variant's tag cannot have ignoreInvalid; use the option otherwise")
  const named = isPlainObject(branches) ? Object.entries(branches) : []
  demand(
    named.length > 0 && named.every(([tag, set]) => tag !== '' && set instanceof ParamSet),
    'variant needs a set for each tag, as in { card: param.set(…) }',
  )
  const [stranger] = named.find(([tag]) => type.kind !== 'text' && !isTagText(declaration, tag)) ?? []
  demand(stranger === undefined, `the branch "${stranger}" is no value of the type ${type.name}`)
  const { otherwise, ...others } = options
  demand(
    Object.keys(others).length === 0 && (otherwise === undefined || otherwise instanceof ParamSet),
    'variant takes only the option otherwise, which is a set',
  )
  const sets = otherwise === undefined ? named : [...named, [OTHERWISE, otherwise] as const]
  for (const [tag, { compiled }] of sets) {
    demand(
      compiled.members.every(({ name }) => name !== declaration.key),
      `the branch "${tag || 'otherwise'}" declares the tag itself; leave it out, since variant adds it`,
    )
  }
  const oneOf = valueIsOneOf as (...tags: unknown[]) => AnyChecker
  const takesAll = otherwise !== undefined || (type.kind === 'bool' && named.length === 2)
  const tag = takesAll
    ? declaration
    : addCheckers(declaration, [oneOf(...named.map(([name]) => tagValue(declaration, name)))])
  verifyValues(tag)
  return new ParamSet({
    entries: [[tag.key, tag]],
    rules: [],
    strict: false,
    notes: [],
    examples: [],
    branches: new Map(sets.map(([name, set]) => [name, set.parts])),
  })
}
