// Everything that lives on `param`.

export { textHasFormat } from './checkers/builtin/text/schema-format.js'
export * from './checkers/vocabulary.js'
export { onlyIf, requiredIf } from './param/declare/conditions.js'
export { lazy } from './param/declare/lazy.js'
export { types } from './param/declare/nested-types.js'
export { newParam as new } from './param/declare/new-param.js'
export { newSet as set } from './param/declare/new-set.js'
export { atLeastOneOf, atMostOneOf, exactlyOneOf, inOrder, newRule, requires } from './param/declare/rules.js'
export type { Infer } from './param/declare/set.js'
export { variant } from './param/declare/variant.js'
export { setFromSchema } from './schemas/set-from-schema.js'
export { newType } from './types/custom.js'
