import type { Behaviour, Step } from './contract.js'

type Cost<In> = Pick<Behaviour<In>, 'cost'>

/** The cost of steps that are each given the whole value, if any has one. */
export function costOfAll(steps: readonly Step[]): Cost<unknown> {
  const costs = steps.flatMap(({ behaviour }) => behaviour.cost ?? [])
  return costs.length === 0 ? {} : { cost: (value) => costs.reduce((sum, cost) => sum + cost(value), 0) }
}

/** The cost of a step that is given each of a value's parts, if it has one. */
export function costOfParts<In>(step: Step, partsOf: (value: In) => readonly unknown[]): Cost<In> {
  const { cost } = step.behaviour
  return cost === undefined
    ? {}
    : { cost: (value) => partsOf(value).reduce((sum: number, part) => sum + cost(part), 0) }
}
