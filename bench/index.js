// `npm run bench` runs every part, and `npm run bench -- requests parse` some. Each has a process of its own.
import { execFileSync } from 'node:child_process'
import { cpus } from 'node:os'
import { join } from 'node:path'

const PARTS = [
  'requests',
  'parse',
  'startup',
  'heap',
  'scaling',
  'help',
  'size',
  'blocking',
  'uploads',
  'uploads-blocking',
  'csv',
]
const chosen = process.argv.length > 2 ? process.argv.slice(2) : PARTS
const stranger = chosen.find((part) => !PARTS.includes(part))
if (stranger !== undefined)
  throw new Error(`There is no benchmark "${stranger}"; use some of ${PARTS.join(', ')}`)

console.log(
  `Node ${process.version}, ${cpus().length} × ${cpus()[0].model}. Figures are medians, with the middle half in brackets.`,
)
for (const part of chosen)
  execFileSync(process.execPath, [join(import.meta.dirname, `${part}.js`)], { stdio: 'inherit' })
