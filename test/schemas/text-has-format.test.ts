import { param } from 'fastify-param'
import { expect, test } from 'vitest'
import { TEXT_FORMATS } from '../../src/json/formats.js'
import { readText } from '../support/app.js'

const formatted = (format) => param.new('v').withCheckers(param.textHasFormat(format))

test.each(Object.entries(TEXT_FORMATS))(
  '%s takes its own example, and refuses what is not one',
  (format, example) => {
    expect(readText(formatted(format), example)).toBe(example)
    expect(readText(formatted(format), '{(~')).toEqual({ code: 'textHasFormat' })
  },
)

test('only base64 may be of any length', () => {
  expect(readText(formatted('byte'), 'aGkh'.repeat(5000))).toHaveLength(20_000)
  expect(readText(formatted('json-pointer'), '/a'.repeat(5000))).toEqual({ code: 'textHasFormat' })
})

test('an unknown format is a start-up error that names the nearest', () => {
  expect(() => formatted('datetime')).toThrow('date-time')
})
