import { readFileSync } from 'node:fs'
import { Ajv } from 'ajv'
import { loadDefinitions, toDefinitions } from 'fastify-param/config'
import { expect, test } from 'vitest'
import { parse } from 'yaml'
import { FIELDS, VERSION } from '../../src/config/definitions/format.js'
import { SOURCES } from '../../src/param/declare/declaration.js'
import { NAMED_TYPES, types } from '../../src/types/registry.js'

const read = (path: string): string => readFileSync(new URL(path, import.meta.url), 'utf8')
const schema = JSON.parse(read('../../definitions.schema.json'))
const fixtures = [1, 2, 3].map((version) => read(`../fixtures/definitions/version-${version}.yaml`))
const validate = new Ajv({ strictTypes: false }).compile(schema)
const { parameter, example, source, set, variant, rule, crossCheck, type, typeOptions } = schema.definitions
const fields = parameter.properties

test("has the loader's fields, each with a description", () => {
  const parts = {
    file: schema,
    parameter,
    list: fields.list.anyOf[1],
    example: example.anyOf[1],
    plain: fields.plain.anyOf[1],
    set,
    variant,
    rule,
    crossCheck,
  }
  for (const [part, names] of Object.entries(FIELDS)) {
    expect(Object.keys(parts[part].properties)).toEqual(names)
    expect(names.filter((name) => !parts[part].properties[name].description)).toEqual([])
  }
})

test("has the loader's version, types, type options and sources", () => {
  expect(schema.properties.version.enum).toEqual([1, 2, VERSION])
  expect(type.anyOf[0].enum).toEqual([
    ...Object.keys(NAMED_TYPES),
    'object',
    'record',
    'either',
    'tuple',
    'list',
    'csv',
  ])
  expect(source.enum).toEqual(SOURCES)
  // A type lists the options that it takes when it is given one that it does not.
  const options = Object.values(types).flatMap((make) =>
    make === types.json ? 'schema' : make({ other: 1 }).definition.fault.split('it takes ')[1].split(', '),
  )
  expect(new Set(Object.keys(typeOptions.properties))).toEqual(new Set([...options, 'maxRows', 'separator']))
})

test('accepts the fixtures, which have every field, and what toDefinitions writes', () => {
  const used = fixtures.flatMap((text) => Object.values(parse(text).parameters).flatMap(Object.keys))
  expect(new Set(used)).toEqual(new Set(FIELDS.parameter))
  const written = fixtures.map((text) =>
    toDefinitions(loadDefinitions(text, { crossChecks: { isSame: () => true } })),
  )
  for (const text of [...fixtures, ...written]) {
    validate(parse(text))
    expect(validate.errors).toBeNull()
  }
})

test.each([
  ['{ a: , b: { type: int, list: true, examples: [[1]] } }', true],
  ['[{ name: a, help: [x, { de: y }], deprecated: true, source: form }]', true],
  ['[{ name: a, requierd: true }]', false],
  ['[{ type: int }]', false],
  ['[{ name: a, source: body }]', false],
  ['{ a: { nullable: true } }', false],
  ['[{ name: a, required: true, default: x }]', false],
  ['[{ name: a, list: { max: 0 } }]', false],
  ['[{ name: a, help: { english: x } }]', false],
  ['[{ name: a, choices: [] }]', false],
])('agrees with the loader on %s', (parameters, isValid) => {
  const text = `version: 1\nparameters: ${parameters}`
  expect(validate(parse(text))).toBe(isValid)
  if (isValid) expect(loadDefinitions(text).compiled.members.length).toBeGreaterThan(0)
  else expect(() => loadDefinitions(text)).toThrow(/^line 2/)
})
