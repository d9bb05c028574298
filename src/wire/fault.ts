import { Failure } from '../i18n/failure.js'
import { say } from '../i18n/message.js'
import type { Limits } from '../limits/limits.js'
import { sizeInWords } from '../limits/size-words.js'

/** A fault of a whole request, which ends its reading. `param` is the key at fault, if one is. */
export class WireFault {
  readonly failure: Failure
  readonly param: string

  constructor(failure: Failure, param = '') {
    this.failure = failure
    this.param = param
  }
}

/** The fault of passing a limit on the whole request. */
export function overLimit(
  name: keyof Limits | 'bodyLimit',
  max: number,
  status: 400 | 413,
  param = '',
): WireFault {
  return new WireFault(
    new Failure('limit', say(`limit.${name}`, { max, size: sizeInWords(max) }, 'clause'), status),
    param,
  )
}

/** The fault of a body that cannot be read at all. */
export function badBody(
  code: string,
  key: string,
  status: 400 | 415,
  vars?: Record<string, unknown>,
): WireFault {
  return new WireFault(new Failure(code, say(`body.${key}`, vars, 'clause'), status))
}
