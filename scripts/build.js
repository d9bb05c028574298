// tsc writes the declarations. esbuild joins the modules, since Node takes about 60 ms longer to load them one by one.
import { execFileSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, relative } from 'node:path'
import { build } from 'esbuild'
import { buildForBrowsers } from './browser/build.js'
import { ASSETS_IMPORT, assetsModule } from './help-assets.js'

const root = join(import.meta.dirname, '..')
const require = createRequire(import.meta.url)
const manifest = require.resolve('typescript/package.json')
const tsc = join(dirname(manifest), require(manifest).bin.tsc)

rmSync(join(root, 'dist'), { recursive: true, force: true })
execFileSync(process.execPath, [tsc, '-p', root, '--emitDeclarationOnly'], { stdio: 'inherit' })

// The CommonJS files stay whole and in place: they exist for their `require` calls.
const commonJs = new Set()
const keepCommonJs = {
  name: 'keep-commonjs',
  setup: (bundler) =>
    bundler.onResolve({ filter: /\.cjs$/ }, ({ path, resolveDir }) => {
      const file = relative(join(root, 'src'), join(resolveDir, path)).replaceAll('\\', '/')
      commonJs.add(`src/${file.replace(/cjs$/, 'cts')}`)
      return { path: `./${file}`, external: true }
    }),
}

const helpAssets = {
  name: 'help-assets',
  setup(bundler) {
    bundler.onResolve({ filter: ASSETS_IMPORT }, () => ({ path: 'assets.js', namespace: 'help' }))
    bundler.onLoad({ filter: /./, namespace: 'help' }, async () => ({ contents: await assetsModule() }))
  },
}

const common = { absWorkingDir: root, outdir: 'dist', platform: 'node', target: 'node20.19', sourcemap: true }
await build({
  ...common,
  entryPoints: {
    index: 'src/index.ts',
    core: 'src/core.ts',
    param: 'src/vocabulary.ts',
    config: 'src/config/index.ts',
    testing: 'src/testing/index.ts',
  },
  format: 'esm',
  bundle: true,
  splitting: true,
  packages: 'external',
  plugins: [keepCommonJs, helpAssets],
})
await build({
  ...common,
  entryPoints: [...commonJs],
  outbase: 'src',
  format: 'cjs',
  dropLabels: ['sourceOnly'],
  outExtension: { '.js': '.cjs' },
})
await buildForBrowsers(join(root, 'dist/browser'))
