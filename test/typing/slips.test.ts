import { expect, test } from 'vitest'
import { compile } from '../support/compile.js'
import { read } from '../support/surface.js'

test('the compiler’s answers to the usual slips are readable', { timeout: 120_000 }, () => {
  const lines = read('test/typing/slips/slips.ts').split('\n')
  // The library's own source is not written for exactOptionalPropertyTypes; its declarations are.
  const errors = compile('test/typing/slips')
    .split(/^(?=\S)/m)
    .filter((error) => error.startsWith('test/'))
  const nameOf = (error) => lines[Number(error.match(/slips\.ts\((\d+)/)?.[1]) - 1]?.match(/const (\w+)/)[1]
  const said = Object.fromEntries(errors.map((error) => [nameOf(error) ?? error, error]))

  expect(Object.keys(said)).toEqual(['typeName', 'checker', 'rule', 'variant', 'set', 'key', 'strict'])
  expect(said.typeName).toMatch(/"bool" \| .*"date" \| .*"float" \| .*"int" \| /)
  expect(said.typeName).not.toContain('never')
  expect(said.checker).toContain("Type 'number' is not assignable to type 'string'")
  expect(said.checker + said.rule).not.toContain('Consider adding')
  expect(said.rule).toContain("Property 'nope' is missing")
  expect(said.variant).toContain(`'{ cvc: string; type: "card"; } | { type: "cash"; }'`)
  expect(said.set).toContain("'ParamSet<{ count: number; note: string | undefined; },")
  expect(said.key).toContain("Did you mean to write 'note'?")
})
