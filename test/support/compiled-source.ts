import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { build } from 'esbuild'
import { normalizePath } from 'vite'
import { assetsModule } from '../../scripts/help-assets.js'
import { ROOT } from './compile.js'

const SOURCE = join(ROOT, 'src/')

/** Compiles each file of `src` into a new folder that goes when the process ends, and gives that folder. */
async function compileSource(fastifyPath) {
  mkdirSync(join(ROOT, '.cache'), { recursive: true })
  const root = mkdtempSync(join(ROOT, '.cache/compiled-'))
  process.once('exit', () => rmSync(root, { recursive: true, force: true }))

  const outdir = join(root, 'src')
  const files = readdirSync(SOURCE, { recursive: true, encoding: 'utf8' }).map((name) => join(SOURCE, name))
  const compile = (pattern, options) =>
    build({
      entryPoints: files.filter((file) => pattern.test(file)),
      outbase: SOURCE,
      outdir,
      platform: 'node',
      target: 'node20.19',
      sourcemap: 'inline',
      sourcesContent: false,
      ...options,
    })
  await compile(/(?<!\.d)\.ts$/, {})
  await compile(/\.cts$/, { format: 'cjs', outExtension: { '.js': '.cjs' } })
  writeFileSync(join(outdir, 'help/html/assets.js'), await assetsModule())

  symlinkSync(join(ROOT, 'locales'), join(root, 'locales'), 'junction')
  if (fastifyPath) {
    mkdirSync(join(root, 'node_modules'))
    symlinkSync(fastifyPath, join(root, 'node_modules/fastify'), 'junction')
  }
  return outdir
}

/**
 * A plugin that has Node itself load `src`, compiled once for the run. Vite would transform the files one by
 * one, and read each import through a getter. Watching and coverage need Vite's way, and keep it.
 */
export function compiledSource(fastifyPath) {
  let isWanted = false
  let folder
  return {
    name: 'compiled-source',
    enforce: 'pre',
    config: () => ({ test: { server: { deps: { external: [/\/\.cache\/compiled-/] } } } }),
    configureVitest({ vitest }) {
      isWanted = !vitest.config.watch && !vitest.config.coverage.enabled
    },
    async resolveId(id, importer) {
      const file = id.startsWith('.') && importer ? join(importer, '..', id) : join(id)
      if (!isWanted || !file.startsWith(SOURCE)) return undefined
      folder ??= compileSource(fastifyPath)
      const compiled = join(await folder, relative(SOURCE, file).replace(/ts$/, 'js'))
      return existsSync(compiled) ? normalizePath(compiled) : undefined
    },
  }
}
