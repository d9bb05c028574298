// Bundles the released commit and today's source in the same way, for the comparison in test/released.
import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { build } from 'esbuild'

/** The commit of the last release. */
export const RELEASED = '0d85b41'

const root = join(import.meta.dirname, '..')
const cache = join(root, '.cache')

/** The bundle lies below the project's folder, so it finds the project's own node_modules. */
async function bundle(tree, outfile) {
  const { ASSETS_IMPORT, assetsModule } = await import(pathToFileURL(join(tree, 'scripts/help-assets.js')))
  const helpAssets = {
    name: 'help-assets',
    setup: (bundler) => {
      bundler.onResolve({ filter: ASSETS_IMPORT }, ({ path }) => ({ path, namespace: 'help' }))
      bundler.onLoad({ filter: /./, namespace: 'help' }, () =>
        assetsModule().then((contents) => ({ contents })),
      )
    },
  }
  await build({
    entryPoints: [join(tree, 'src/index.ts')],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    banner: { js: "const require = (await import('node:module')).createRequire(import.meta.url)" },
    dropLabels: ['sourceOnly'],
    plugins: [helpAssets],
  })
  return outfile
}

/** Gives the path of the released commit's bundle, which is built once. */
export async function buildReleased() {
  const tree = join(cache, RELEASED)
  const outfile = join(tree, 'released.mjs')
  if (existsSync(outfile)) return outfile
  if (spawnSync('git', ['cat-file', '-e', `${RELEASED}^{commit}`], { cwd: root }).status !== 0) {
    throw new Error(
      `git cannot find the released commit ${RELEASED}. In a shallow clone, run "git fetch --unshallow" first.`,
    )
  }
  rmSync(tree, { recursive: true, force: true })
  mkdirSync(tree, { recursive: true })
  const paths = ['src', 'locales', 'scripts', 'package.json', 'tsconfig.json']
  const input = execFileSync('git', ['archive', RELEASED, ...paths], { cwd: root, maxBuffer: 2 ** 28 })
  execFileSync('tar', ['-x'], { cwd: tree, input })
  return bundle(tree, outfile)
}

/** Gives the path of a fresh bundle of the working tree. */
export function buildToday() {
  return bundle(root, join(cache, 'today.mjs'))
}
