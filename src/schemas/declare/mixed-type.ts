import { sentChoices } from '../../checkers/builtin/composing/combinators.js'
import { Failure, MISSING } from '../../i18n/failure.js'
import { type Message, series } from '../../i18n/message.js'
import type { JsonSchema } from '../../json/schema.js'
import { checkAtStartup } from '../../param/check/startup-steps.js'
import type { Declaration, DeclaredType } from '../../param/declare/declaration.js'
import { mismatch, type TypeLimits } from '../../types/contract.js'

/** A value that its type has read, unless one of the declaration's checkers refuses it. These never wait. */
function checked({ steps }: Declaration, value: unknown): unknown {
  const result = value instanceof Failure ? value : checkAtStartup(steps, value)
  return result instanceof Failure ? result : value
}

function describe({ type, steps }: Declaration): (Message | string)[] {
  return sentChoices(steps)?.map(({ value }) => value || '""') ?? [type.description]
}

/**
 * A string, number or boolean, each with checkers of its own, as in "a whole number, or `now`". In JSON the
 * value's type chooses. Text stays text where the schema takes it as that, so that `1.10` is never changed.
 */
export function mixedType(alternatives: readonly Declaration[], schema: JsonSchema): DeclaredType {
  const description = series('or', alternatives.flatMap(describe))
  const notOfType = mismatch(description)
  const text = alternatives.find(({ type }) => type.kind === 'text')
  const textFirst = text ? [text, ...alternatives.filter((one) => one !== text)] : alternatives
  const ownerOf = (value: unknown): Declaration | undefined => alternatives.find(({ type }) => type.is(value))

  const read = (sent: string, limits: TypeLimits): unknown => {
    let refusal = notOfType
    for (const alternative of textFirst) {
      const result = checked(alternative, alternative.type.read(sent, limits))
      if (!(result instanceof Failure) || result === MISSING) return result
      if (result.code !== 'type' && result.code !== 'valueIsOneOf') refusal = result
    }
    return refusal
  }
  return {
    name: 'mixed',
    kind: 'unknown',
    description,
    schema,
    samples: {
      valid: alternatives.flatMap((one) => {
        const texts = sentChoices(one.steps)?.map(({ value }) => value) ?? one.type.samples.valid
        return texts.filter((sample) => !(read(sample, { jsonDepth: 0 }) instanceof Failure))
      }),
      invalid: [],
    },
    // A function among the options tells the writer of definitions that the type has no text form.
    options: { read },
    read,
    readJson(json, limits) {
      const sent = json.scalar()
      const kind = { string: 'text', number: 'number', boolean: 'bool' }[json.kind as string]
      const own = alternatives.find(({ type }) => type.kind === kind)
      if (sent === undefined || own === undefined) return notOfType
      const result = checked(own, own.type.readJson?.(json, limits) ?? own.type.read(sent, limits))
      return result instanceof Failure && result.code === 'valueIsOneOf' ? notOfType : result
    },
    format: String,
    formatJson: (value) => JSON.stringify(value),
    is(value) {
      const own = ownerOf(value)
      return own !== undefined && !(checked(own, value) instanceof Failure)
    },
  }
}
