import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'

export const ROOT = fileURLToPath(new URL('../../', import.meta.url))

/** What the compiler says about a project folder; nothing if it is clean. */
export function compile(project) {
  const { stdout, stderr } = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', project], {
    cwd: ROOT,
    encoding: 'utf8',
  })
  return stdout + stderr
}
