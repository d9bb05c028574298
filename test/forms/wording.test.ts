import { formState, param as p } from 'fastify-param'
import { describe, expect, test } from 'vitest'
import { FORM, makeApp } from '../support/app.js'

const field = (type: unknown = 'string', ...checkers) =>
  p
    .new('v', type as 'string')
    .withLabel('Field')
    .withCheckers(...(checkers as []))
const rows = (...checkers) =>
  field(p.set(p.new('sku')))
    .list()
    .withCheckers(...(checkers as []))
const colour = field('string', p.valueIsOneOf({ r: 'Red', g: 'Green' }))
const berlin = p.types.datetime({ zone: 'Europe/Berlin' })
const text = { v: new File(['x'], 'a.txt') }
const WORD = 'application/vnd.openxmlformats-officedocument.wordprocessingml.document'

async function issueOf(spec, sent, lang = 'en') {
  const result = await spec.parse(sent, { lang })
  return result.errors[0]
}

// biome-ignore format: A table reads best with one case on each line.
test.each([
  [field(), '', 'Field must be provided', 'Enter a value'],
  [field('file'), '', 'Field must be provided', 'Choose a file'],
  [colour, '', 'Field must be chosen', 'Choose an option'],
  [colour, 'v=blue', 'Field must be “Red” or “Green”', 'Choose an option'],
  [field('bool', p.valueEquals(true)), '', 'Field must be accepted', 'Tick this box to go on'],
  [field('bool', p.valueEquals(true)), 'v=no', 'Field must be accepted', 'Tick this box to go on'],
  [field('bool'), 'v=x', 'Field must be answered with yes or no', 'Must be answered with yes or no'],
  [field(), { v: null }, 'Field must be provided', 'Enter a value'],
  [field('string', p.charLengthAtLeast(10)), 'v=a', 'Field must be at least 10 characters long', 'Enter at least 10 characters'],
  [field('string', p.textIsEmail()), 'v=a', 'Field must be written like name@example.com', 'Enter an email address such as name@example.com'],
  [field('uint32'), 'v=x', 'Field must be a whole number from 0 up', 'Enter a whole number from 0 up'],
  [field('uint32'), 'v=-1', 'Field must be a whole number from 0 up', 'Enter a whole number from 0 up'],
  [field('uint32'), 'v=4294967296', 'Field must have fewer digits', 'Must have fewer digits'],
  [field('int32', p.valueAtLeast(1)), 'v=4294967296', 'Field must have fewer digits', 'Must have fewer digits'],
  [field('int32'), 'v=x', 'Field must be a whole number', 'Enter a whole number'],
  [field('uint32', p.valueBetween(1, 9)), 'v=-1', 'Field must be a whole number from 1 to 9', 'Enter a whole number from 1 to 9'],
  [field('time', p.valueAtLeast('09:00')), 'v=08:00', 'Field must be 09:00 or later', 'Must be 09:00 or later'],
  [field(berlin, p.valueLessThan('2024-03-01T09:00')), 'v=2025-01-01', 'Field must be before 2024-03-01 09:00', 'Must be before 2024-03-01 09:00'],
  [field('file', p.fileTypeIsOneOf('image/*', WORD)), text, 'Field must be a file of type image or DOCX, but its content is TXT', 'Must be a file of type image or DOCX, but its content is TXT'],
  [rows(), '', 'Field: add at least one row', 'Add at least one row'],
  [rows(p.listLength(p.valueAtLeast(1))), { v: [] }, 'Field: add at least one row', 'Add at least one row'],
  [rows(p.listLength(p.valueBetween(1, 5))), { v: [] }, 'Field: add at least one row', 'Add at least one row'],
  [rows(), { v: [{}] }, 'sku (Field, row 1) must be provided', 'Enter a value'],
  [field('string', p.textMatches('(?v)^admin')), 'v=admin', 'Field: this value is not allowed', 'This value is not allowed'],
  [field('int').list(), 'v=1&v=x', 'Field (item 2) must be a whole number', 'Field (item 2) must be a whole number'],
  [field('string', p.newChecker(() => p.reject('It is taken'))), 'v=a', 'It is taken', 'It is taken'],
  [p.new('v', 'uint32'), 'v=x', 'v must be a whole number from 0 to 4294967295', 'Enter a whole number from 0 to 4294967295'],
])('case %# has its sentence and its short form', async (spec, sent, message, short) => {
  const issue = await issueOf(spec, sent)
  expect([issue.message, issue.short]).toEqual([message, short])
  expect(Object.keys(issue)).not.toContain('short')
})

test('a bound that is shown in the zone of its field can be typed back', () => {
  expect(field(berlin).parseSync({ v: '2024-03-01 09:00' }).ok).toBe(true)
})

test('a rule with no short form of its own gets the subject that its language needs', async () => {
  const { short } = await issueOf(field('int', p.valueIsMultipleOf(6)), 'v=5', 'fr')
  expect(short).toBe('Ce champ doit être un multiple de 6')
})

test.each([p.textMatches('^\\d{3}$'), p.textConsistsOf('0123456789')])(
  'full-width digits are named where they alone are at fault',
  async (checker) => {
    const spec = field('string', checker)
    expect((await issueOf(spec, { v: '１２３' })).message).toContain('full-width')
    expect((await issueOf(spec, { v: '１２x' })).message).not.toContain('full-width')
  },
)

test('a short form shows no secret', async () => {
  const quoting = p.newChecker((value) => p.reject('{{value}} is weak', { value }))
  expect((await issueOf(field('string', quoting).secret(), 'v=hunter2')).short).toBe('*** is weak')
})

test('a condition names the other value as its field shows it', async () => {
  const when = (other, value) =>
    p.set(other, p.new('why').optional()).withRules(p.requiredIf('why', 'v', value))
  expect((await issueOf(when(field('bool'), true), 'v=1')).message).toMatch(/Field is “yes”$/)
  expect((await issueOf(when(colour, 'r'), 'v=r')).message).toMatch(/Field is “Red”$/)
  expect((await issueOf(when(field('float'), 1.5).localized(), 'v=1,5', 'de')).message).toContain('1,5')
})

describe('on a server', () => {
  const args = p.set(field(), p.new('n', 'int'))
  const post = async (options, headers = {}) => {
    const app = await makeApp(options)
    app.post('/reply', { schema: { args } }, () => '')
    app.post('/form', { schema: { args }, attachValidation: true }, (request) =>
      formState(request, args).field('v'),
    )
    const send = (url) =>
      app.inject({ method: 'POST', url, headers: { ...FORM, ...headers }, payload: 'n=x' })
    return { reply: await send('/reply'), form: (await send('/form')).json() }
  }

  test('a field has both forms, and a reply only the whole one', async () => {
    const { form, reply } = await post({})
    expect([form.errors, form.shortErrors]).toEqual([['Field must be provided'], ['Enter a value']])
    expect(reply.json().errors[0]).not.toHaveProperty('short')
  })

  test.each(['v[0][sku]', 'v.0.sku'])('a live check of %s has the short form', async (name) => {
    const app = await makeApp({ precognition: true })
    app.post('/', { schema: { args: p.set(rows()) } }, () => '')
    const headers = { precognition: 'true', 'precognition-validate-only': name, 'param-messages': 'short' }
    const reply = await app.inject({ method: 'POST', url: '/', headers, payload: { v: [{}] } })
    expect(reply.json().errors).toEqual({ [name]: ['Enter a value'] })
  })

  test('a client can ask for the short forms', async () => {
    const { reply } = await post({}, { 'param-messages': 'short' })
    expect(reply.json().errors.map(({ short }) => short)).toEqual(['Enter a value', 'Enter a whole number'])
    expect(reply.headers.vary).toContain('Param-Messages')
  })

  test.each([
    [{ required: 'is needed' }, 'Field is needed'],
    [{ required: 'Please fill in {{param}}' }, 'Please fill in Field'],
    [{ required: 'is needed', 'short.required': 'Needed' }, 'Needed'],
  ])("the app's words %j come before ours", async (en, short) => {
    expect((await post({ resources: { en } })).form.shortErrors).toEqual([short])
  })

  test.each([
    ['en', '; '],
    ['zh', '；'],
    ['ja', '。'],
    ['ar', '؛ '],
  ])('detail has the punctuation of %s', async (language, mark) => {
    const { detail, errors } = (await post({}, { 'accept-language': language })).reply.json()
    expect(detail).toBe(errors.map(({ message }) => message).join(mark))
  })
})
