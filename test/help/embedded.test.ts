import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'

const CLIENT = new URL('../../src/help/client/', import.meta.url)
const IMPORT = /^import \{[^}]*\} from '\.\/(.+)'\n/gm

const read = (name: string): string => readFileSync(new URL(name, CLIENT), 'utf8').replaceAll('\r\n', '\n')

/** A module after those that it imports, all in one scope. */
function link(name: string, seen = new Set<string>()): string {
  if (seen.has(name)) return ''
  seen.add(name)
  const source = read(name)
  const imported = Array.from(source.matchAll(IMPORT), ([, other]) => link(other as string, seen))
  return imported.join('') + source.replace(IMPORT, '').replace(/^export /gm, '')
}

/** The lines that a browser needs: no comments, blank lines or indentation. */
function linesOf(source: string): string[] {
  return source
    .replace(/^ *\/\*[\s\S]*?\*\/$|^ *\/\/.*/gm, '')
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean)
}

test('embedded.json holds the client; after a change, run this file with --update', async () => {
  const embedded = {
    generated: 'from src/help/client, by: npx vitest run test/help/embedded.test.ts --update',
    script: linesOf(link('page.js')),
    style: linesOf(read('page.css')),
  }
  expect(() => new Function(`'use strict'\n${embedded.script.join('\n')}`)).not.toThrow()
  await expect(`${JSON.stringify(embedded, null, 2)}\n`).toMatchFileSnapshot('../../src/help/embedded.json')
})

test('the client type-checks', () => {
  const tsc = fileURLToPath(new URL('../../node_modules/typescript/bin/tsc', import.meta.url))
  const { status, stdout } = spawnSync(process.execPath, [tsc, '-p', fileURLToPath(CLIENT)], {
    encoding: 'utf8',
  })
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' })
})
