import type { Steps } from '../../limits/steps.js'
import type { TypeLimits } from '../contract.js'
import { parseJson } from '../upload/json-parser.js'
import { Mistake, TOO_DEEP } from '../upload/mistake.js'
import { tooDeep } from './too-deep.js'

/** Runs the parser of a file's text, and turns what it throws into a failure. */
export function* readDocument(
  format: 'json' | 'yaml',
  parse: (text: string, maxDepth: number) => Steps<unknown>,
  text: string,
  limits: TypeLimits,
): Steps<unknown> {
  try {
    return yield* parse(text, limits.jsonDepth)
  } catch (error) {
    if (error instanceof Mistake) return yield* error.toFailure(format, text)
    if (error === TOO_DEEP) return tooDeep(limits)
    throw error
  }
}

/** Reads a JSON file. A refusal names the line and the cause. */
export function readJsonFile(text: string, limits: TypeLimits): Steps<unknown> {
  return readDocument('json', parseJson, text, limits)
}
