import { execFile } from 'node:child_process'
import { tmpdir } from 'node:os'
import { promisify } from 'node:util'
import { param } from 'fastify-param'
import { expect } from 'vitest'
import { openHelp, send } from './chromium.js'

const CLIPBOARD = { permissions: ['clipboard-read', 'clipboard-write'] }

/** By itself, `expect.poll` gives up after a second, which one call to a busy browser can take. */
export const PATIENT = { timeout: 10_000 }

async function plain(value) {
  if (value instanceof File) return { name: value.name, type: value.type, text: await value.text() }
  if (value instanceof Map) return Object.fromEntries(value)
  if (value instanceof Uint8Array) return [...value]
  if (typeof value === 'bigint') return `${value}n`
  if (Array.isArray(value)) return Promise.all(value.map(plain))
  if (value === null || typeof value !== 'object' || 'toJSON' in value) return value
  const entries = Object.entries(value).map(async ([name, item]) => [name, await plain(item)])
  return Object.fromEntries(await Promise.all(entries))
}

/** Opens the help of one route, which answers with its checked values and its JSON body. */
export function openRoute(
  specs,
  { method = 'POST', url = '/echo', schema = {}, config = {}, ...setting } = {},
) {
  const args = 'parseSync' in specs ? specs : param.set(specs)
  const handler = async (request) => ({
    ...(await plain(request.args)),
    ...(schema.body && { body: request.body }),
  })
  return openHelp((app) => app.route({ method, url, config, schema: { args, ...schema }, handler }), {
    ...setting,
    context: { ...CLIPBOARD, ...setting.context },
  })
}

export const input = (page, name) => page.getByLabel(name, { exact: true })
export const errorOf = (page, name) => page.locator(`[data-name="${name}"] .error`).innerText()

/** Runs the copied curl line in a shell. */
export async function curl(page, cwd = tmpdir()) {
  // The button says "Copied" only for a moment, which a look from outside the page can miss on a busy machine.
  const watch = await page.locator('.copy').evaluateHandle((button) => {
    const copied = new Promise((resolve) => {
      new MutationObserver(() => button.textContent === 'Copied' && resolve()).observe(button, {
        childList: true,
      })
    })
    return { copied }
  })
  await page.locator('.copy').click()
  await watch.evaluate(({ copied }) => copied)
  const line = await page.evaluate(() => navigator.clipboard.readText())
  return (await promisify(execFile)('sh', ['-c', line], { cwd, env: { PATH: process.env.PATH } })).stdout
}

/** The form and its curl line both deliver these values. */
export async function expectDelivered(page, values, cwd = tmpdir()) {
  expect(JSON.parse((await send(page)).body)).toEqual(values)
  expect(JSON.parse(await curl(page, cwd))).toEqual(values)
}
