import { Ajv } from 'ajv'
import addFormats from 'ajv-formats'
import fc from 'fast-check'
import { param } from 'fastify-param'
import { expect, test } from 'vitest'
import { fromJavaScriptPattern } from '../../src/regex/from-javascript.js'
import { JSON_BODY, makeApp } from '../support/app.js'
import { UNTIDIED } from '../support/judges.js'
import { schemaWithValues } from './any-schema.js'

const seed = Number(process.env.FUZZ_SEED ?? 17)
const numRuns = Number(process.env.FUZZ_RUNS ?? 40)

test('on generated schemas and clean JSON, a set and Ajv give one verdict and one value', async () => {
  const ajv = addFormats(
    new Ajv({ ...UNTIDIED, strict: false, useDefaults: true, ownProperties: true, allErrors: true }),
  )
  const cases = fc.sample(schemaWithValues, { seed, numRuns, unbiased: true })
  const app = await makeApp()
  for (const [at, [schema]] of cases.entries())
    app.post(`/${at}`, { schema: { args: param.setFromSchema(schema) } }, (request) => request.args)
  const verdicts = { 200: 0, 400: 0 }
  for (const [at, [schema, values]] of cases.entries()) {
    const validate = ajv.compile(schema)
    const judged = values.map((value) => {
      const payload = JSON.stringify(value)
      const expected = JSON.parse(payload)
      return {
        payload,
        expected,
        status: validate(expected) ? 200 : 400,
        faults: validate.errors?.length ?? 0,
      }
    })
    // Most random values have several faults. Those with none or one are the ones that tell the two apart.
    for (const { payload, expected, status } of judged.sort((a, b) => a.faults - b.faults).slice(0, 20)) {
      const reply = await app.inject({ method: 'POST', url: `/${at}`, payload, headers: JSON_BODY })
      const context = `${JSON.stringify(schema)}\n${payload}\n${reply.body}`
      expect(reply.statusCode, context).toBe(status)
      if (status === 200) expect(reply.json(), context).toEqual(expected)
      verdicts[status]++
    }
  }
  expect(Math.min(verdicts[200], verdicts[400])).toBeGreaterThan(numRuns * 3)
}, 300_000)

test('a pattern matches on RE2 what it matches in JavaScript', () => {
  const pieces = String.raw`a . \s \S \d \W \b [\s] [^\S] [a\S] [[] [(?] [\]a] [^a] [.] [a-c] \u00a0 \u{1F600} \. ^ $ a* (?:a|.) (a)? .{2} 😀`
  const pattern = fc.array(fc.constantFrom(...pieces.split(' ')), { minLength: 1, maxLength: 3 })
  const text = fc.string({ unit: fc.constantFrom(...'ab1 .[](?\n\r\v\u00a0\u2028\ufeff😀é'), maxLength: 3 })
  fc.assert(
    fc.property(pattern, fc.array(text, { minLength: 10 }), (parts, texts) => {
      const source = parts.join('')
      const [ours, theirs] = [fromJavaScriptPattern(source), new RegExp(source, 'u')]
      for (const one of texts)
        expect(ours.test(one), `${source} on ${JSON.stringify(one)}`).toBe(theirs.test(one))
    }),
    { seed, numRuns: 500 },
  )
})

test.each(['(?=a)', '(a)\\1', '[]', '[^]', '\\ud83d\\ude00', 'a{2000}'])(
  'RE2 has no counterpart to %s',
  (source) => {
    expect(fromJavaScriptPattern(source)).toBeUndefined()
  },
)
