import { param } from 'fastify-param'
import { expect, test } from 'vitest'
import { signatures } from '../src/checkers/core/checker.js'
import { NAMED_TYPES } from '../src/types/registry.js'
import { ERROR_CODES, ISSUE_CODES, NAMES } from './support/surface.js'

// Each line of the snapshot is a promise to users: a release may add lines, but not change or drop one.
test('the public names and codes are the promised ones', async () => {
  const checkerCodes = Object.values(param).flatMap((factory) => signatures.get(factory)?.name ?? [])
  const groups = {
    ...NAMES,
    type: Object.keys(NAMED_TYPES),
    'error code': ERROR_CODES,
    'issue code': [...new Set([...ISSUE_CODES, ...checkerCodes])].sort(),
  }
  const lines = Object.entries(groups).flatMap(([group, names]) => names.map((name) => `${group}: ${name}\n`))
  await expect(lines.join('')).toMatchFileSnapshot('./fixtures/surface.txt')
})
