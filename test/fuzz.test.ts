import fc from 'fast-check'
import { test } from 'vitest'
import { SEEDED } from './support/arbitraries.js'
import { TARGETS } from './support/fuzz.js'

// `npm run fuzz` runs the same properties for longer, from a new seed unless FUZZ_SEED names one.
const seconds = Number(process.env.FUZZ_SECONDS ?? 20)
const LONG = {
  seed: Number(process.env.FUZZ_SEED ?? Date.now() % 2 ** 31),
  numRuns: 10_000_000,
  interruptAfterTimeLimit: seconds * 1000,
}
// Vitest does not hand its --mode on to a project, so the name of the npm script decides.
const isLong = process.env.npm_lifecycle_event === 'fuzz'

test.each(Object.entries(TARGETS))('%s', { timeout: (seconds + 60) * 1000 }, async (name, makeProperty) => {
  const details = await fc.check(await makeProperty(), isLong ? LONG : SEEDED)
  if (details.failed) throw new Error(fc.defaultReportMessage(details), { cause: details.errorInstance })
  if (isLong) console.log(`${name}: ${details.numRuns} runs from the seed ${details.seed}`)
})
