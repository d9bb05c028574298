import { readFileSync } from 'node:fs'
import { Ajv } from 'ajv'
import fc from 'fast-check'
import { loadDefinitions, toDefinitions } from 'fastify-param/config'
import { expect, test } from 'vitest'
import { parse } from 'yaml'
import { setOf } from '../../src/param/declare/object-type.js'
import { UNTIDIED } from '../support/judges.js'
import { flatSet, nestedSet, own } from './any-set.js'

const schema = JSON.parse(readFileSync(new URL('../../definitions.schema.json', import.meta.url), 'utf8'))
const validate = new Ajv({ ...UNTIDIED, strictTypes: false }).compile(schema)

/** The sets of trees that have been met, so that one which comes round again is only its number. */
let trees = []

function insideOf({ kind, set, isLazy }) {
  if (kind === 'tuple') return set.members.map((member) => declared(member.declaration))
  if (isLazy && trees.includes(set)) return trees.indexOf(set)
  if (isLazy) trees.push(set)
  return partsOf(setOf(set).parts)
}

const typeOf = ({ name, options, structure }) => [
  name,
  options,
  structure?.plain && typeOf(structure.plain),
  structure?.value && declared(structure.value),
  structure?.set && insideOf(structure),
]

/** Every field of a declaration, as data; what checkers do shows in their words and keywords. */
function declared({ type, checkers, listCheckers, itemSteps, steps, target, setSources, ...fields }) {
  return {
    ...fields,
    setSources: fields.sources ? undefined : setSources,
    type: typeOf(type),
    steps: [...itemSteps, ...steps].map((step) => [
      step.code,
      step.overrides,
      step.behaviour.choices,
      step.behaviour.keywords?.(),
      step.rule().content,
    ]),
  }
}

function partsOf({ entries, rules, checks = [], branches, loose = false, ...rest }) {
  return {
    ...rest,
    loose,
    entries: entries.map(([name, declaration]) => [name, declared(declaration)]),
    rules: rules.map(({ recipe, overrides }) => [recipe.name, recipe.names, overrides]),
    checks: checks.map((check) => ({ ...check, needed: [...new Set(check.needed)] })),
    branches: [...(branches ?? [])].map(([tag, branch]) => [tag, partsOf(branch)]),
  }
}

const asData = (_, value) =>
  typeof value === 'bigint' ? `${value}n` : value instanceof Map ? [...value] : value

function meaningOf(set) {
  trees = []
  return JSON.parse(JSON.stringify(partsOf(set.parts), asData))
}

function roundTrip(original, format) {
  const options = { ...own, format, revealSecrets: true }
  const text = toDefinitions(original, options)
  const again = loadDefinitions(text, own)
  expect(meaningOf(again)).toEqual(meaningOf(original))
  expect(toDefinitions(again, options)).toBe(text)
  return text
}

test.each(['yaml', 'json'])(
  'any flat set written as %s is version 1, and is read back the same',
  (format) => {
    const property = fc.property(flatSet, (set) => {
      const text = roundTrip(set, format)
      expect(parse(text).version).toBe(1)
      expect(JSON.stringify(loadDefinitions(text).toSchema())).toBe(JSON.stringify(set.toSchema()))
    })
    fc.assert(property, { seed: 7, numRuns: 200 })
  },
)

test.each(['yaml', 'json'])(
  'any nested set written as %s is read back the same',
  { timeout: 120_000 },
  (format) => {
    let all = ''
    const property = fc.property(nestedSet(2), (set) => {
      const text = roundTrip(set, format)
      expect(validate(parse(text)) || validate.errors).toBe(true)
      all += text
    })
    fc.assert(property, { seed: 7, numRuns: 60, endOnFailure: true })
    const fields = [
      'variant',
      'values',
      'plain',
      'nullableItems',
      'crossChecks',
      'needs',
      'omitIfMissing',
      'defaultSource',
      'sets',
      'positions',
      'items',
      'otherwise',
      'loose',
      'exactJson',
    ]
    expect(fields.filter((field) => !new RegExp(`${field}"?:`).test(all))).toEqual([])
  },
)
