// All of Ajv, which a browser loads in one piece.
import equalModule from 'ajv/dist/runtime/equal.js'

export * as main from 'ajv'
export * as draft2019 from 'ajv/dist/2019.js'
export { default as formats } from 'ajv-formats'

/** Ajv's comparison of two values. */
export const equal: unknown = equalModule.default
