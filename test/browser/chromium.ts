import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import helmet from '@fastify/helmet'
import Fastify, { type FastifyInstance } from 'fastify'
import fastifyParam from 'fastify-param'
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core'
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest'

function findChromium(): string {
  const folders = (process.env.PATH ?? '').split(delimiter)
  const names = ['chromium', 'chromium-browser', 'google-chrome']
  const found =
    process.env.CHROMIUM_PATH ??
    names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path))
  if (found === undefined) throw new Error('No chromium on PATH; install it, or set CHROMIUM_PATH')
  return found
}

let browser: Browser

beforeAll(async () => {
  browser = await chromium.launch({
    executablePath: findChromium(),
    args: ['--disable-gpu', '--disable-quic'],
  })
})

afterAll(() => browser?.close())

/** A blank page, which is closed when the test ends. */
export async function newPage(): Promise<Page> {
  const page = await browser.newPage()
  onTestFinished(() => page.close())
  return page
}

/** Where and how the help page is served and opened. */
export interface Setting {
  prefix?: string
  path?: string
  plugin?: object
  fastify?: object
  context?: BrowserContextOptions
}

/**
 * Serves routes under a prefix and helmet's default policy, and opens their help.
 * The test fails if the page throws, breaks the policy or asks another origin for anything.
 */
export async function openHelp(
  declare: (app: FastifyInstance) => unknown,
  setting: Setting = {},
): Promise<Page> {
  const { prefix = '/api', path = `${prefix}/help` } = setting
  const app = Fastify({ forceCloseConnections: true, ...setting.fastify })
  await app.register(helmet)
  const scoped = async (scope: FastifyInstance): Promise<void> => {
    await scope.register(fastifyParam, setting.plugin ?? {})
    declare(scope)
  }
  await app.register(scoped, { prefix })
  const origin = await app.listen({ port: 0, host: '127.0.0.1' })

  const context = await browser.newContext({ locale: 'en', ...setting.context })
  const page = await context.newPage()
  const faults: string[] = []
  page.setDefaultTimeout(10_000)
  page.on('pageerror', (error) => faults.push(error.message))
  page.on('console', (line) => /Content.Security.Policy/.test(line.text()) && faults.push(line.text()))
  page.on('request', (request) => {
    if (/^http/.test(request.url()) && !request.url().startsWith(origin)) faults.push(request.url())
  })
  onTestFinished(async () => {
    await context.close()
    await app.close()
    expect(faults).toEqual([])
  })
  await page.goto(origin + path)
  return page
}

/** Presses Send, and gives the status line and the body that the page then shows. */
export async function send(page: Page, name = 'Send'): Promise<{ status: string; body: string }> {
  await Promise.all([
    page.waitForResponse(() => true),
    page.getByRole('button', { name, exact: true }).click(),
  ])
  await page.locator('form:not([aria-busy]) .reply').waitFor()
  return {
    status: await page.locator('.status').innerText(),
    body: (await page.locator('.reply-body').textContent()) ?? '',
  }
}
