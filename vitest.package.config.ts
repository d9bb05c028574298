import { defineConfig } from 'vitest/config'
import base from './vitest.config.js'

// Installing compiles the native re2 where no prebuilt one can be fetched, which takes minutes.
const TIMEOUT = 900_000

export default defineConfig({
  ...base,
  test: { include: ['test/package/**/*.test.ts'], testTimeout: TIMEOUT, hookTimeout: TIMEOUT },
})
