import { fileURLToPath } from 'node:url'
import { defineConfig, type Plugin } from 'vitest/config'
import { ASSETS_IMPORT, assetsModule } from './scripts/help-assets.js'
import { compiledSource } from './test/support/compiled-source.js'

const source = (path: string): string => fileURLToPath(new URL(`./src/${path}`, import.meta.url))

const { FASTIFY_PATH } = process.env

const ASSETS = '\0help-assets'

/** The tests that replace or reload modules, which only Vite's loader can do. */
const ALONE = [
  'test/config/entry.test.ts',
  'test/i18n/added-languages.test.ts',
  'test/plugin/fastify.test.ts',
  'test/plugin/route-options.test.ts',
]

/** Tests make much short-lived garbage, run most code too briefly to repay inlining, and leave no core idle. */
const V8_FLAGS = [
  '--min-semi-space-size=64',
  '--max-semi-space-size=64',
  '--single-threaded-gc',
  '--no-turbo-inlining',
]

const project = (name: string, timeout: number, test: object, plugins: Plugin[] = []) => ({
  extends: true as const,
  plugins,
  test: { name, testTimeout: timeout, hookTimeout: timeout, ...test },
})

export default defineConfig({
  oxc: { include: /\.[cm]?ts$/ },
  plugins: [
    {
      name: 'help-assets',
      enforce: 'pre',
      resolveId: (id) => (ASSETS_IMPORT.test(id) ? ASSETS : undefined),
      load: (id) => (id === ASSETS ? assetsModule() : undefined),
    },
  ],
  resolve: {
    alias: [
      // `.ci/run` sets this to the folder of another Fastify release.
      ...(FASTIFY_PATH ? [{ find: /^fastify$/, replacement: `${FASTIFY_PATH}/fastify.js` }] : []),
      { find: /^fastify-param$/, replacement: source('index.ts') },
      { find: /^fastify-param\/core$/, replacement: source('core.ts') },
      { find: /^fastify-param\/param$/, replacement: source('vocabulary.ts') },
      { find: /^fastify-param\/(config|testing)$/, replacement: source('$1/index.ts') },
    ],
  },
  test: {
    maxWorkers: '100%',
    execArgv: V8_FLAGS,
    projects: [
      // Loading the source afresh for each file would take longer than most files run.
      project(
        'unit',
        30_000,
        {
          include: ['test/**/*.test.ts'],
          exclude: ['test/browser/**', 'test/package/**', ...ALONE],
          isolate: false,
        },
        [compiledSource(FASTIFY_PATH)],
      ),
      project('unit-alone', 30_000, { include: ALONE }),
      project('browser', 60_000, { include: ['test/browser/**/*.test.ts'], fileParallelism: false }),
      // Installing compiles the native re2 where no prebuilt one can be fetched, which takes minutes.
      project('package', 900_000, { include: ['test/package/**/*.test.ts'] }),
    ],
  },
})
