import { casesFor } from 'fastify-param/testing'
import { expect } from 'vitest'

/** The cases, after the set itself has confirmed each. */
export async function confirmed(set) {
  const derived = casesFor(set)
  for (const { name, param, input, code } of derived.cases) {
    const { errors = [] } = await set.parse(input)
    if (code === undefined) expect(errors, name).toEqual([])
    else expect(errors, name).toContainEqual(expect.objectContaining({ param, code }))
  }
  return derived
}

/** The cases with this code, as unescaped query text. */
export const queries = (cases, code) =>
  cases.filter((one) => one.code === code).map(({ input }) => input.map((pair) => pair.join('=')).join('&'))

/** The names of what is not covered. */
export const gaps = ({ notCovered }) => notCovered.map(({ name }) => name)
