import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { ConfigError } from 'fastify-param/config'
import { onTestFinished } from 'vitest'

/** Saves a file that goes when the test ends, and gives its path. */
export function saved(content: string | Uint8Array, name = 'file.yaml'): string {
  const folder = mkdtempSync(join(tmpdir(), 'fastify-param-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  writeFileSync(join(folder, name), content)
  return join(folder, name)
}

/** The ConfigError that a call throws. */
export function refusal(call: () => unknown): ConfigError {
  try {
    call()
  } catch (error) {
    if (error instanceof ConfigError) return error
    throw error
  }
  throw new Error('The call was not refused')
}
