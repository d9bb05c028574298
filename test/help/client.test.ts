import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'
import { script, style } from '../../src/help/html/assets.js'

const CLIENT = new URL('../../src/help/client/', import.meta.url)

test('the client is bundled into one script and one style sheet', () => {
  expect(() => new Function(`'use strict'\n${script}`)).not.toThrow()
  expect(script).toContain('addEventListener')
  expect(style).toContain('.field')
})

test('the client type-checks', () => {
  const tsc = fileURLToPath(new URL('../../node_modules/typescript/bin/tsc', import.meta.url))
  const { status, stdout } = spawnSync(process.execPath, [tsc, '-p', fileURLToPath(CLIENT)], {
    encoding: 'utf8',
  })
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' })
})
