import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const source = (path: string): string => fileURLToPath(new URL(`./src/${path}`, import.meta.url))

export default defineConfig({
  oxc: { include: /\.[cm]?ts$/ },
  resolve: {
    alias: [
      { find: /^fastify-param$/, replacement: source('index.ts') },
      { find: /^fastify-param\/(config|testing)$/, replacement: source('$1/index.ts') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/browser/**', 'test/package/**'],
    testTimeout: 30_000,
  },
})
