/** Random choices that depend on the seed text alone. */
export function seeded(seed) {
  let state = 0
  for (const letter of seed) state = Math.imul(state ^ letter.codePointAt(0), 0x01000193) + 1
  const next = () => {
    state = (state + 0x9e3779b9) | 0
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b)
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35)
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32
  }
  const between = (min, max) => min + Math.floor(next() * (max - min + 1))
  const pick = (choices) => choices[between(0, choices.length - 1)]
  return {
    between,
    pick,
    chance: (share) => next() < share,
    /** One of the object's keys, each as often as its number says. */
    weighted: (weights) => pick(Object.entries(weights).flatMap(([key, weight]) => Array(weight).fill(key))),
    some: (min, max, make) => Array.from({ length: between(min, max) }, (_, index) => make(index)),
    shuffled: (items) =>
      items
        .map((item) => [next(), item])
        .sort(([a], [b]) => a - b)
        .map(([, item]) => item),
  }
}
