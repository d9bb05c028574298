import { expect, test } from 'vitest'
import { compile } from '../support/compile.js'

test('the type tests compile, and their misuses do not', { timeout: 120_000 }, () => {
  expect(compile('test/typing')).toBe('')
})
