import { Failure } from '../../i18n/failure.js'
import { clause } from '../../i18n/message.js'
import type { TypeLimits } from '../contract.js'

/** The failure of a document that is nested too deeply. */
export function tooDeep(limits: TypeLimits): Failure {
  return new Failure('limit', clause('limit.jsonDepth', { max: limits.jsonDepth }))
}
