import './augmentation.js'

export type { FastifyParamOptions } from './options.js'
export { fastifyParam } from './plugin.js'
export { ParamError } from './reply/param-error.js'
export { lazyQueryParser } from './request/lazy-query.js'
