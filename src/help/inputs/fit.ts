import type { TypeDefinition } from '../../types/contract.js'
import type { InputAttributes } from './input.js'
import { holds } from './spelling.js'

function isOffStep(text: string, step: string | undefined): boolean {
  const steps = Number(text) / Number(step)
  return Math.abs(steps - Math.round(steps)) > 1e-9
}

/** The attributes for an input that is filled in with one of these texts, which may be wrong. */
export function fitTo(
  texts: readonly string[],
  attributes: InputAttributes,
  type: TypeDefinition<unknown>,
): InputAttributes {
  const { min, max: _, step, ...asText } = attributes
  if (!texts.every((text) => holds(attributes.type, type, text))) return { ...asText, type: 'text' }
  // Without `min`, a browser counts steps from the value shown: after 1.5, it would refuse 2.
  const shiftsSteps = min === undefined && texts.some((text) => isOffStep(text, step))
  return shiftsSteps ? { ...attributes, step: 'any' } : attributes
}

/** The attributes without those by which a browser refuses a value, for an input that the server may ignore. */
export function withoutConstraints({
  type,
  inputmode,
  accept,
  multiple,
  step,
}: InputAttributes): InputAttributes {
  return {
    ...(type === 'url' ? { type: 'text', inputmode: 'url' } : { type }),
    ...(inputmode && { inputmode }),
    ...(accept && { accept }),
    ...(multiple && { multiple }),
    ...(step && { step: 'any' }),
  }
}
