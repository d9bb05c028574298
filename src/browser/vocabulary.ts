// What stands in for `vocabulary.ts` in the build for browsers: the same members, whose declarations can be put off.
import * as param from '../vocabulary.js'
import { adaptMethods } from './methods.js'
import { postponing } from './postponed.js'

adaptMethods()

export * from '../vocabulary.js'

const newParam: typeof param.new = postponing(param.new)

export { newParam as new }

/** `param.set`. */
export const set: typeof param.set = postponing(param.set)

/** `param.types`. */
export const types = Object.fromEntries(
  Object.entries(param.types).map(([name, type]) => [name, postponing(type)]),
) as typeof param.types
