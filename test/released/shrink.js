/** The lists of a route or a request that may lose an element and still make sense. */
const LISTS = 'params extension branches calls keywords limits query form header cookie members items'.split(
  ' ',
)

function listsIn(data) {
  if (typeof data !== 'object' || data === null) return []
  return Object.entries(data).flatMap(([key, part]) => [
    ...(LISTS.includes(key) ? [part] : []),
    ...listsIn(part),
  ])
}

/** A copy of the example, without every element that `stillFails` can do without. */
export async function shrink(example, stillFails) {
  const small = JSON.parse(JSON.stringify(example))
  for (let isSmaller = true; isSmaller; ) {
    isSmaller = false
    for (let at = 0; at < listsIn(small).length; at++) {
      const list = listsIn(small)[at]
      for (let index = list.length - 1; index >= 0; index--) {
        const [removed] = list.splice(index, 1)
        if (await stillFails(small)) isSmaller = true
        else list.splice(index, 0, removed)
      }
    }
  }
  return small
}
