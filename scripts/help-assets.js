// The help page's script and style travel inside the package's code, so that they survive an app's bundler.
import { join } from 'node:path'
import { build } from 'esbuild'

/** Matches an import of the module that src/help/html/assets.d.ts declares. */
export const ASSETS_IMPORT = /\/html\/assets\.js$/

async function bundle(file) {
  const { outputFiles } = await build({
    entryPoints: [join(import.meta.dirname, '../src/help/client', file)],
    bundle: true,
    minifyWhitespace: true,
    write: false,
  })
  return JSON.stringify(outputFiles[0].text)
}

/** The source text of that module. */
export async function assetsModule() {
  return `export const script = ${await bundle('page.js')}\nexport const style = ${await bundle('page.css')}\n`
}
