import { param } from 'fastify-param'
import { expect, test } from 'vitest'
import { cases } from '../fixtures/wire.json'
import { FORM, serve } from '../support/app.js'

function plain(value) {
  if (Array.isArray(value)) return value.map(plain)
  if (value instanceof Date) return value.toISOString()
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex')
  return typeof value === 'bigint' ? String(value) : (value ?? null)
}

test.each(cases)('$type from $wire', async (row) => {
  let spec = param.new('v', row.type)
  if (row.list) spec = spec.list(row.list)
  if (row.optional) spec = spec.optional()
  if ('default' in row) spec = spec.withDefault(row.default)
  const { send } = await serve({ v: spec })
  const answers = [
    await send(row.wire),
    await send({ headers: FORM, payload: row.wire }),
    param.set(spec).parseSync(row.wire),
  ]
  for (const { value, errors } of answers) {
    if (row.code) expect(errors?.map((error) => [error.param, error.code])).toEqual([['v', row.code]])
    else expect(errors ?? plain(value.v)).toStrictEqual(row.value)
  }
})
