import { param } from 'fastify-param'
import { loadDefinitions, toDefinitions } from 'fastify-param/config'
import { describe, expect, test } from 'vitest'
import { refusal } from './scratch.js'

const one = (fields, version = 2) => `version: ${version}\nparameters:\n  a: { ${fields} }\n`

describe('version 1', () => {
  const LATER = [
    'type: size',
    'type: URL',
    'type: datetime, typeOptions: { epoch: s }',
    'type: flags, typeOptions: { allowed: { dark: yes } }',
    'type: flags, typeOptions: { overDefault: true }',
    'checks: "not(textLength(valueAtMost(1)))"',
    'checks: "textIsEmail({ international: true })"',
    `type: file, checks: 'fileSize(valueAtMost("5MB"))'`,
    `type: duration, checks: 'valueAtLeast("2000us")'`,
    'type: duration, default: +90s',
    'type: duration, list: { separator: ";" }, default: 1s;2.04:05:06',
    'type: duration, choices: ["1 day, 2:00:00"]',
    'type: date, typeOptions: { relative: true }, default: last monday',
    'type: date, typeOptions: { relative: true }, examples: [1 month ago]',
  ].map((fields) => one(fields, 1))

  test.each([...LATER, `${one('type: duration', 1)}examples: a=2000us`])(
    'refuses what its first release cannot read: %j',
    (text) => {
      expect(refusal(() => loadDefinitions(text)).message).toMatch(/^line [34], .*"version: 2"/)
      expect(loadDefinitions(text.replace('version: 1', 'version: 2')).compiled.members[0].name).toBe('a')
    },
  )

  test.each([
    'type: duration, examples: [1h30m, 25:00:00, PT1M, 2 minutes, 500 millis, P0Y0M1D]',
    'type: datetime, typeOptions: { relative: true, zone: UTC }, examples: [now-5m, 3 days ago, in 2h, "2024-05-01 10:00:00", 1 May 2024]',
    'default: last monday',
  ])('still takes %s', (fields) => {
    expect(toDefinitions(loadDefinitions(one(fields, 1)))).toMatch(/^version: 1\n/)
  })

  test("lets the app's own names hide later built-in ones", () => {
    const own = {
      types: { url: param.types.date(), object: param.types.date() },
      checkers: { textLength: param.trim() },
    }
    const text = `${one('type: url', 1)}  b: { checks: textLength }\n  c: { type: object }`
    expect(toDefinitions(loadDefinitions(text, own))).toMatch(/^version: 1\n/)
  })
})
