// Memory and throughput of uploads, beside @fastify/multipart. It needs 2 GiB free in the temporary folder.
import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { interleave, median, printTable, spread } from './figures.js'
import { fileForm, withServer } from './uploads-client.js'

const ROUNDS = Number(process.env.ROUNDS ?? 5)
const [OURS, THEIRS] = ['fastify-param', '@fastify/multipart']
const MB = randomBytes(1e6)
const MiB = randomBytes(2 ** 20)

const LOADS = [
  ['40 × 24 MB, refused by a guard', '/refused', 40, Array(24).fill(MB)],
  ['40 × 24 MB, to disk', '/disk', 40, Array(24).fill(MB)],
  ['40 × 24 MB, to memory', '/memory', 40, Array(24).fill(MB)],
  ['256 MiB, to disk', '/disk', 1, Array(256).fill(MiB)],
  ['2 GiB, to disk', '/disk', 1, Array(2048).fill(MiB)],
]

function measure(contender, path, count, chunks) {
  const size = chunks.length * chunks[0].length
  return withServer(contender, async (post, figures) => {
    const start = performance.now()
    const replies = await Promise.all(Array.from({ length: count }, () => post(path, fileForm(chunks))))
    const seconds = (performance.now() - start) / 1000
    for (const reply of replies)
      assert.deepEqual(
        reply,
        path === '/refused' ? { status: 401, text: '' } : { status: 200, text: String(size) },
      )
    return { peak: (await figures()).peak, speed: (count * size) / 2 ** 20 / seconds }
  })
}

const rows = { peak: [], speed: [] }
for (const [name, path, count, chunks] of LOADS) {
  const samples = await interleave([OURS, THEIRS], ROUNDS, (contender) =>
    measure(contender, path, count, chunks),
  )
  // @fastify/multipart does not read a refused body, so it has no throughput there.
  for (const figure of path === '/refused' ? ['peak'] : ['peak', 'speed']) {
    const [ours, theirs] = [OURS, THEIRS].map((contender) =>
      samples[contender].map((sample) => sample[figure]),
    )
    rows[figure].push([name, spread(ours), spread(theirs), (median(ours) / median(theirs)).toFixed(2)])
  }
}
printTable('Peak resident memory, MiB', ['load', OURS, THEIRS, 'ratio'], rows.peak)
printTable('Throughput, MiB/s', ['load', OURS, THEIRS, 'ratio'], rows.speed)
process.exit()
