import './augmentation.js'

export type { FieldAttributes, FormChoice, FormField } from './forms/field.js'
export { type FormError, type FormState, formState } from './forms/form-state.js'
export type { FastifyParamOptions, RouteParamOptions } from './options.js'
export { fastifyParam } from './plugin.js'
export { ParamError } from './reply/param-error.js'
export { checkArgs } from './request/check-args.js'
export { lazyQueryParser } from './request/lazy-query.js'
