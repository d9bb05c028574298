import type { Step } from '../../checkers/core/contract.js'
import type { JsonSchema } from '../../json/schema.js'
import type { DeclaredType } from '../../param/declare/declaration.js'
import { toWallTime } from '../../types/time/wall-time.js'
import { toHtmlPattern } from './pattern.js'
import { holds } from './spelling.js'

/** The attributes by which a browser refuses a value that was filled in. */
export interface Constraints {
  readonly min?: string
  readonly max?: string
  readonly step?: string
  readonly minlength?: string
  readonly maxlength?: string
  readonly pattern?: string
}

/** The steps that judge the value as it was typed. After an editor such as `trim`, they judge another. */
function stepsOnTyped(steps: readonly Step[]): readonly Step[] {
  const editor = steps.findIndex(({ behaviour }) => behaviour.output !== undefined)
  return editor === -1 ? steps : steps.slice(0, editor + 1)
}

/** The schemas that must all hold. What stands under `anyOf` or `not` need not hold, and is not looked at. */
export function demandedSchemas(steps: readonly Step[]): JsonSchema[] {
  const flatten = (schema: JsonSchema): JsonSchema[] => [
    schema,
    ...((schema.allOf ?? []) as JsonSchema[]).flatMap(flatten),
  ]
  return steps.flatMap((step) => flatten(step.keywords() ?? {}))
}

function numbersAt(demands: readonly JsonSchema[], keyword: string): number[] {
  return demands.map((schema) => schema[keyword]).filter((value) => typeof value === 'number')
}

/** The constraints of a string. */
export function textConstraints(steps: readonly Step[]): Constraints {
  const demands = demandedSchemas(stepsOnTyped(steps))
  const min = Math.max(...numbersAt(demands, 'minLength'))
  const max = Math.min(...numbersAt(demands, 'maxLength'))
  const pattern = demands
    .map((schema) => (typeof schema.pattern === 'string' ? toHtmlPattern(schema.pattern) : undefined))
    .find(Boolean)
  return {
    ...(min > 1 && { minlength: String(min) }),
    // The server counts code points, and a browser UTF-16 units, of which a code point may take two.
    ...(max < 2 ** 30 && { maxlength: String(max * 2) }),
    ...(pattern !== undefined && { pattern }),
  }
}

function integerConstraints(type: DeclaredType, demands: readonly JsonSchema[]): Constraints {
  const step = numbersAt(demands, 'multipleOf').find(Number.isSafeInteger) ?? 1
  const min = Math.max(
    Number(type.min),
    ...numbersAt(demands, 'minimum'),
    ...numbersAt(demands, 'exclusiveMinimum').map((bound) => Math.floor(bound) + 1),
  )
  const max = Math.min(
    Number(type.max),
    ...numbersAt(demands, 'maximum'),
    ...numbersAt(demands, 'exclusiveMaximum').map((bound) => Math.ceil(bound) - 1),
  )
  return {
    // A browser counts steps from `min`, and the server from zero.
    ...(min > Number.MIN_SAFE_INTEGER && { min: String(Math.ceil(min / step) * step) }),
    ...(max < Number.MAX_SAFE_INTEGER && { max: String(Math.floor(max)) }),
    step: String(step),
  }
}

/** The ends of a range of dates, times or decimals, which JSON Schema has no keywords for. */
function textBounds(type: DeclaredType, steps: readonly Step[]): Constraints {
  const input = type.input?.type ?? 'text'
  const endsAt = (end: 'min' | 'max'): string[] =>
    steps
      .flatMap(({ behaviour }) => behaviour.bounds?.() ?? [])
      .flatMap((bounds) => bounds[end] ?? [])
      .map((text) => (input === 'date' ? text.slice(0, 10) : toWallTime(text, type)))
      .filter((text) => holds(input, type, text))
      .sort(type.ordering?.compare)
  const [min, max] = [endsAt('min').at(-1), endsAt('max')[0]]
  return { ...(min !== undefined && { min }), ...(max !== undefined && { max }) }
}

/** The constraints of a number, date or time. HTML has no exclusive bound, so the bound itself is left to the server. */
export function rangeConstraints(type: DeclaredType, steps: readonly Step[]): Constraints {
  if (type.kind !== 'number') return textBounds(type, stepsOnTyped(steps))
  const demands = demandedSchemas(stepsOnTyped(steps))
  if (type.unit === 1) return integerConstraints(type, demands)
  const min = Math.max(...numbersAt(demands, 'minimum'), ...numbersAt(demands, 'exclusiveMinimum'))
  const max = Math.min(...numbersAt(demands, 'maximum'), ...numbersAt(demands, 'exclusiveMaximum'))
  return { ...(min > -Infinity && { min: String(min) }), ...(max < Infinity && { max: String(max) }) }
}
