import { type ParamIssue, param } from 'fastify-param'
import { expectTypeOf, test } from 'vitest'

const company = param.set({
  vat: param.new('vat').optional(),
  business: param.new('business', 'bool').withDefault(false),
  kind: param.new('kind').withCheckers(param.valueIsOneOf('ltd', 'plc')),
})

test('requiredIf and onlyIf know the names and values of their set', () => {
  company.withRules(param.requiredIf('vat', 'business', true), param.onlyIf('vat', 'kind', ['ltd', 'plc']))
  company.partial().withRules(param.requiredIf('vat', 'kind', 'ltd'))
  company.withRules(param.requiredIf('vat', 'business', true).withHelp('Firms need one'))
  const apart = param.requiredIf('vat', 'business', true)
  company.withRules(apart)
  // @ts-expect-error
  company.pick('vat').withRules(apart)
  // @ts-expect-error
  company.withRules(param.requiredIf('vta', 'business', true))
  // @ts-expect-error
  company.withRules(param.requiredIf('vat', 'business', 'yes'))
  // @ts-expect-error
  company.withRules(param.onlyIf('vat', 'kind', ['ltd', 'gmbh']))
})

test('listHasNoDuplicates knows the names of the rows, and keeps their type', () => {
  const rows = param.new('rows', company).list()
  const set = param.set({ rows: rows.withCheckers(param.listHasNoDuplicates('vat', 'kind')) })
  expectTypeOf<param.Infer<typeof set>['rows']>().toEqualTypeOf<param.Infer<typeof company>[]>()
  param.new('rows', company.partial()).nullable().list().withCheckers(param.listHasNoDuplicates('vat'))
  rows.withCheckers(
    param.listLength(param.valueAtMost(3)),
    param.listHasNoDuplicates('vat').withCode('twice'),
  )
  // @ts-expect-error
  rows.withCheckers(param.listHasNoDuplicates('vat', 'knid'))
  // @ts-expect-error
  param.new('tags').list().withCheckers(param.listHasNoDuplicates('sku'))
})

test('eachOf keeps the type, and a placed rejection is a rejection', () => {
  const strong = param.eachOf(param.charLengthAtLeast(8), param.textMatches('[0-9]'))
  const placed = param.newChecker((text: string) => text !== '' || param.reject('empty').at('a', 0))
  const set = param.set(param.new('pw').withCheckers(param.asciiDigits(), strong, placed))
  expectTypeOf<param.Infer<typeof set>>().toEqualTypeOf<{ pw: string }>()
  expectTypeOf<ParamIssue['vars']>().toEqualTypeOf<Readonly<Record<string, unknown>> | undefined>()
  // @ts-expect-error
  param.new('n', 'int').withCheckers(strong)
  // @ts-expect-error
  param.reject('no').at(true)
})

test('withDefaultFrom gives a value in every request, and ignoreInvalid changes no type', () => {
  const set = param.set(
    param.new('at', 'datetime').withDefaultFrom(() => new Date()),
    param.new('ip').withDefaultFrom(({ request }) => request?.ip ?? ''),
    param.new('n', 'int').optional().ignoreInvalid(),
    param.new('m', 'int').ignoreInvalid(),
  )
  const result = set.parseSync('', { refuseNul: true })
  if (result.ok) {
    expectTypeOf(result.value.at).toEqualTypeOf<Date>()
    expectTypeOf(result.value.n).toEqualTypeOf<number | undefined>()
    expectTypeOf(result.value.m).toEqualTypeOf<number>()
  }
  // @ts-expect-error
  param.new('n', 'int').withDefaultFrom(() => '1')
  // @ts-expect-error
  param.new('n', 'int').withDefaultFrom(async () => 1)
})
