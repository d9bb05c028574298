import type { Buffer } from 'node:buffer'
import { runSteps } from '../../limits/steps.js'
import { parseJson } from '../../types/upload/json-parser.js'
import { Mistake } from '../../types/upload/mistake.js'
import { WireFault } from '../../wire/fault.js'

/** A longer body is not parsed again to find its mistake, since a stranger could make that cost much. */
const LONGEST_EXPLAINED = 2 ** 16

/** The fault of a body that is not valid JSON, with the line and cause where those can be found. */
export function explainJson(fault: WireFault, bytes: Buffer, maxDepth: number): WireFault {
  if (
    fault.failure.code !== 'type' ||
    bytes.length > LONGEST_EXPLAINED ||
    bytes[0] === undefined ||
    bytes[0] > 127
  )
    return fault
  const text = bytes.toString()
  try {
    runSteps(parseJson(text, maxDepth))
  } catch (error) {
    // The parser also stops at a large number or a repeated name, which are no faults of a body.
    const failure = error instanceof Mistake ? runSteps(error.toFailure('json', text)) : undefined
    if (failure?.code === 'type') return new WireFault(failure)
  }
  return fault
}
