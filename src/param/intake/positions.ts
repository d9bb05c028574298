import { Failure } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { JsonSource } from '../../json/source.js'
import { unwrapJson } from './elements.js'
import { MIXED, NOT_LIST } from './faults.js'
import { itemsIn } from './items.js'
import { canonicalIndex, firstStep, isIndex } from './key-path.js'
import { isArray, isString, membersOf, type Sent } from './sent.js'
import type { Budget } from './tree.js'

/** Whether a JSON value can stand for a list inside another, where one value is more likely a level too few. */
export function holdsItems(value: unknown, separator: string | undefined): boolean {
  return isArray(value) || (separator !== undefined && isString(value))
}

/** What was sent for a tuple of `size` positions, each under its index as a key. */
export function sortPositions(
  all: readonly Sent[],
  size: number,
  separator: string | undefined,
  budget: Budget,
): Sent[] | Failure {
  const tooMany = new Failure('type', say('limit.listItems', { count: size }))
  const hasSteps = all.some(({ rest }) => rest !== '')
  const hasIndexes = all.some(({ rest }) => rest !== '' && rest !== '[]')
  if (all.some(({ rest }) => (hasSteps && rest === '') || (hasIndexes && rest === '[]'))) return MIXED
  const found: Sent[] = []
  for (const sent of all) {
    const { rest } = sent
    if (hasIndexes) {
      const step = firstStep(rest)
      if (step === undefined || !isIndex(step.name)) return NOT_LIST
      if (Number(step.name) >= size) return tooMany
      found.push({ ...sent, key: canonicalIndex(step.name) + step.rest, rest: '' })
      continue
    }
    const isWhole = all.length === 1 && rest === ''
    const value = isWhole ? unwrapJson(sent.value, budget) : sent.value
    if (value instanceof Failure) return value
    if (isWhole && (value instanceof JsonSource ? !holdsItems(value, separator) : membersOf(value)))
      return NOT_LIST
    for (const item of isWhole ? itemsIn({ ...sent, value }, separator) : [sent]) {
      if (found.length === size) return tooMany
      if (isWhole) budget.count(1)
      found.push({ ...item, key: String(found.length), rest: '' })
    }
  }
  return found
}
