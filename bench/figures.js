const quantile = (samples, q) => samples.toSorted((a, b) => a - b)[Math.round((samples.length - 1) * q)]

export const median = (samples) => quantile(samples, 0.5)

/** The median, and in brackets the middle half of the samples. */
export function spread(samples, digits = 0) {
  const [low, middle, high] = [0.25, 0.5, 0.75].map((q) =>
    quantile(samples, q).toLocaleString('en', {
      minimumFractionDigits: digits,
      maximumFractionDigits: digits,
    }),
  )
  return `${middle} (${low}–${high})`
}

/** Measures every contender once per round, in a new order each time. Gives samples by name. */
export async function interleave(names, rounds, measure) {
  const samples = Object.fromEntries(names.map((name) => [name, []]))
  for (let round = 0; round < rounds; round++) {
    const order = names.map((name) => [Math.random(), name]).sort(([a], [b]) => a - b)
    for (const [, name] of order) samples[name].push(await measure(name))
  }
  return samples
}

export function printTable(title, head, rows) {
  console.log(`\n${title}\n`)
  for (const row of [head, head.map(() => '---'), ...rows]) console.log(`| ${row.join(' | ')} |`)
}
