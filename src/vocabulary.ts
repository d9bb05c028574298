// Everything that lives on `param`.

export * from './checkers/vocabulary.js'
export { newParam as new } from './param/declare/new-param.js'
export { atLeastOneOf, atMostOneOf, exactlyOneOf, inOrder, newRule, requires } from './param/declare/rules.js'
export { type Infer, newSet as set } from './param/declare/set.js'
export { newType } from './types/custom.js'
export { types } from './types/registry.js'
