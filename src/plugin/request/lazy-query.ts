import { NO_MEMBERS } from '../../json/plain.js'
import lazy from '../../lazy/modules.cjs'

type Query = Record<string, unknown>

/** Fills the proxy's target when anything first looks at it. */
class FillOnUse implements ProxyHandler<Query> {
  private text: string | undefined

  constructor(text: string) {
    this.text = text
  }

  get(target: Query, key: string | symbol): unknown {
    return Reflect.get(this.filled(target), key)
  }

  has(target: Query, key: string | symbol): boolean {
    return Reflect.has(this.filled(target), key)
  }

  ownKeys(target: Query): (string | symbol)[] {
    return Reflect.ownKeys(this.filled(target))
  }

  // An assignment goes through this trap and defineProperty.
  getOwnPropertyDescriptor(target: Query, key: string | symbol): PropertyDescriptor | undefined {
    return Reflect.getOwnPropertyDescriptor(this.filled(target), key)
  }

  defineProperty(target: Query, key: string | symbol, descriptor: PropertyDescriptor): boolean {
    return Reflect.defineProperty(this.filled(target), key, descriptor)
  }

  deleteProperty(target: Query, key: string | symbol): boolean {
    return Reflect.deleteProperty(this.filled(target), key)
  }

  preventExtensions(target: Query): boolean {
    return Reflect.preventExtensions(this.filled(target))
  }

  private filled(target: Query): Query {
    if (this.text !== undefined) Object.assign(target, lazy.querystring().parse(this.text))
    this.text = undefined
    return target
  }
}

/**
 * A `querystringParser` that parses as Fastify's own does, but only when `request.query` is used.
 * Routes with `args` read the URL themselves, so they no longer pay for both.
 * @example Fastify({ routerOptions: { querystringParser: lazyQueryParser } })
 */
export function lazyQueryParser(text: string): Record<string, unknown> {
  return text === '' ? {} : new Proxy(Object.create(NO_MEMBERS), new FillOnUse(text))
}
