import { describe, expect, it } from 'vitest'
import { loadDefinitions, toDefinitions } from '../../src/config/index.js'
import { param } from '../../src/index.js'

const task = param.set(param.new('title'), param.new('note').optional()).named('Task')

describe('set.named', () => {
  it.each([
    ['withNote', task.withNote('A task.')],
    ['withExample', task.withExample({ title: 'a' })],
    ['from', task.from('form')],
    ['exactJson', task.exactJson()],
    ['emptyAsMissing', task.emptyAsMissing()],
  ])('keeps the name through %s', (_, set) => {
    expect(set.compiled.name).toBe('Task')
  })

  it.each([
    ['pick', task.pick('title')],
    ['omit', task.omit('note')],
    ['extend', task.extend({ done: param.new('done', 'bool') })],
    ['merge', task.merge(param.set(param.new('id')).named('Id'))],
    ['partial', task.partial()],
    ['strict', task.strict()],
    ['loose', task.loose()],
    ['withRules', task.withRules(param.newRule(() => true))],
    ['withCheck', task.withCheck('title', [], () => true)],
    ['a change to a variant', param.variant('kind', { task }).named('Item').strict()],
  ])('drops the name at %s', (_, set) => {
    expect(set.compiled.name).toBeUndefined()
  })

  it.each(['', 'a b', 'a/b', 5])('refuses the name %j', (name) => {
    expect(() => task.named(name as string)).toThrow(/named needs a name/)
  })
})

describe('a name in definitions', () => {
  it('is written and read for a set, a nested set and a branch', () => {
    const text = toDefinitions(
      param.set(param.new('item', param.variant('kind', { task }).named('Item'))).named('Top'),
    )
    expect(text.match(/(?:version|named): .*/g)).toEqual([
      'version: 3',
      'named: Top',
      'named: Item',
      'named: Task',
    ])
    expect(toDefinitions(loadDefinitions(text))).toBe(text)
  })

  it.each([
    ['version: 2\nnamed: A\nparameters: [{ name: a }]', /needs "version: 3"/],
    ['version: 2\nvariant: { tag: t, branches: { a: { named: A } } }', /needs "version: 3"/],
    ['version: 3\nnamed: a b\nparameters: [{ name: a }]', /named needs a name/],
  ])('is refused in %j', (text, cause) => {
    expect(() => loadDefinitions(text)).toThrow(cause)
  })
})
