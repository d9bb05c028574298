export * from './core.js'
export * from './plugin/index.js'
export { fastifyParam as default } from './plugin/plugin.js'
