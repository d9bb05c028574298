import { execFileSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'

const root = join(import.meta.dirname, '..')
const require = createRequire(import.meta.url)
const manifest = require.resolve('typescript/package.json')

rmSync(join(root, 'dist'), { recursive: true, force: true })
execFileSync(process.execPath, [join(dirname(manifest), require(manifest).bin.tsc), '-p', root], {
  stdio: 'inherit',
})
