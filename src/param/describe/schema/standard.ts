import type { Step } from '../../../checkers/core/contract.js'
import { UsageError } from '../../../errors/usage-error.js'
import type { Translator } from '../../../i18n/translator.js'
import type { JsonSchema } from '../../../json/schema.js'
import type { Declaration, SetModel } from '../../declare/declaration.js'
import { type Draft, draftSchema } from '../schema.js'
import { allDeclarations, allSets, branchesOf } from '../tree.js'

const DRAFTS = new Map([
  ['draft-07', 'http://json-schema.org/draft-07/schema#'],
  ['draft-2020-12', 'https://json-schema.org/draft/2020-12/schema'],
])

/** What a set takes, as plain JSON Schema of one draft. */
export function inputSchema(set: SetModel, target: string, translator: Translator): JsonSchema {
  const $schema = DRAFTS.get(target)
  if ($schema === undefined) {
    const cause = `a set has JSON Schema for ${[...DRAFTS.keys()].join(' and ')}, not for "${target}"`
    throw new UsageError('FST_PARAM_BAD_INPUT', cause)
  }
  // The copy keeps a caller from changing the keywords that all parameters of a type share.
  return JSON.parse(JSON.stringify({ $schema, ...draftSchema(set, translator, target as Draft) }))
}

/** Whether a parameter's value is the JSON that its schema describes. What is nested is judged on its own. */
function isAsSent({ type, steps, hidden }: Declaration): boolean {
  const isJson =
    type.structure === undefined
      ? !type.upload &&
        type.is(
          { string: type.samples.valid[0], integer: 0, number: 0, boolean: true }[type.schema.type as string],
        )
      : type.structure.kind !== 'either'
  // An editor such as `trim` keeps the type, but may undo what was stated before it.
  const keepsSchema = ({ behaviour: { output, volatile } }: Step, at: number): boolean =>
    !output || (!volatile && steps.slice(0, at).every((earlier) => earlier.keywords() === undefined))
  return isJson && !hidden && steps.every(keepsSchema)
}

function rewrites(set: SetModel): string | undefined {
  return branchesOf(set).flatMap(({ members, checks }) => [
    ...members.filter(({ name, declaration }) => name !== declaration.key).map(({ name }) => name),
    ...checks.map(({ member }) => member.name),
  ])[0]
}

/** What a set gives. As the specification asks, it throws where JSON Schema cannot say that. */
export function outputSchema(set: SetModel, target: string, translator: Translator): JsonSchema {
  const changed =
    allDeclarations(set).find((one) => !isAsSent(one))?.key ?? allSets(set).map(rewrites).find(Boolean)
  if (changed === undefined) return inputSchema(set, target, translator)
  const cause = `the values have no JSON Schema, since "${changed}" may differ from the JSON that was sent`
  throw new UsageError('FST_PARAM_BAD_INPUT', cause)
}
