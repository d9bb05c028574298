import { valueIsOneOf } from '../../checkers/builtin/values/choice.js'
import type { AnyChecker } from '../../checkers/core/checker.js'
import { DeclarationError } from '../../errors/declaration-error.js'
import { isPlainObject } from '../../json/plain.js'
import { addCheckers } from './bind-checkers.js'
import { newParam } from './new-param.js'
import { Param } from './param.js'
import { ParamSet } from './set.js'
import type { Flat } from './set-types.js'
import { verifyValues } from './startup-check.js'

type Branches = Readonly<Record<string, ParamSet<unknown>>>

type Tagged<Key extends string, B extends Branches, Side extends 'value' | 'input'> = {
  [Tag in keyof B & (string | number)]: Flat<{ [Name in Key]: `${Tag}` } & B[Tag]['~types'][Side]>
}[keyof B & (string | number)]

/**
 * A set with several branches, of which the value of `key` chooses one. The values hold the tag under `key`.
 * To give the tag a label, help, a source or a default, pass a string parameter in place of the key.
 * @example param.variant('type', { card: param.set(param.new('number')), cash: param.set({}) })
 */
export function variant<Key extends string, B extends Branches>(
  key: Key | Param<string, string, Key, 'required' | 'default'>,
  branches: B,
): ParamSet<Tagged<Key, B, 'value'>, Tagged<Key, B, 'input'>> {
  const { declaration } = key instanceof Param ? key : newParam(key)
  const demand = (condition: boolean, cause: string): void => {
    if (!condition) throw new DeclarationError('FST_PARAM_BAD_SET', declaration.key, cause)
  }
  const { type, list, steps, presence, nullable, secret } = declaration
  demand(
    type.name === 'string' && !list && steps.length === 0 && presence !== 'optional' && !nullable && !secret,
    "a variant's tag must be one string that is required or has a default, without checkers, and no secret",
  )
  const sets = isPlainObject(branches) ? Object.entries(branches) : []
  demand(
    sets.length > 0 && sets.every(([tag, set]) => tag !== '' && set instanceof ParamSet),
    'variant needs a set for each tag, as in { card: param.set(…) }',
  )
  for (const [tag, { compiled }] of sets) {
    demand(
      compiled.members.every(({ name }) => name !== declaration.key),
      `the branch "${tag}" declares the tag itself; leave it out, since variant adds it`,
    )
  }
  const oneOf = valueIsOneOf as (...tags: string[]) => AnyChecker
  const tag = addCheckers(declaration, [oneOf(...Object.keys(branches))])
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
