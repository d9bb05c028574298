// A declaration that needs a module which is not loaded is put off whole, with its start-up checks, and so is all
// that is built from it. `parse` makes them once the module is there, so they come out just as on a server.
import { andThen } from '../checkers/core/sequence.js'
import { completely, loading, NotLoaded } from '../lazy/late.js'

/** Any method of a declaration. */
export type Method = (this: unknown, ...args: unknown[]) => unknown
type Methods = Record<string | symbol, Method>

/** The names of the methods that give a new declaration. */
export const modifiers: Set<string> = new Set()

const makers = new WeakMap<object, () => unknown>()
let depth = 0

/** What a stand-in stands for, or any other value as it is. */
function real(value: unknown): unknown {
  return makers.get(value as object)?.() ?? value
}

/** Within a declaration, a miss puts off the outermost call alone. */
function attempt<T>(declare: () => T): T {
  depth++
  try {
    return completely(declare)
  } finally {
    depth--
  }
}

/** The Standard Schema of a declaration that may be put off. */
function standardOf(make: () => Methods): object {
  const props = (): Methods => make()['~standard'] as unknown as Methods
  const converter = (side: string) => (options: unknown) =>
    (props().jsonSchema as unknown as Methods)[side]?.(options)
  return {
    version: 1,
    vendor: 'fastify-param',
    validate: (...args: unknown[]) => andThen(loading(props), (made) => made.validate?.(...args)),
    jsonSchema: { input: converter('input'), output: converter('output') },
  }
}

/** A stand-in for a declaration. It takes modifiers and can be parsed with; any other use needs the real one. */
function standIn(declare: () => unknown): unknown {
  let made: Methods | undefined
  const make = (): Methods => {
    made ??= real(attempt(declare)) as Methods
    return made
  }
  const proxy = new Proxy(
    {},
    {
      getPrototypeOf: () => Object.getPrototypeOf(make()),
      has: (_, name) => name === '~standard' || name in make(),
      get(_, name) {
        // Promises and frameworks ask every object for such names.
        if (typeof name === 'symbol' || /^(?:then$|[_$])/.test(name)) return undefined
        if (name === '~standard') return standardOf(make)
        const call: Method = (...args) => make()[name]?.(...args)
        if (name === 'parse') return async (...args: unknown[]) => andThen(loading(make), () => call(...args))
        if (modifiers.has(name)) return postponing(call)
        const member = make()[name]
        return typeof member === 'function' ? call : member
      },
    },
  )
  makers.set(proxy, make)
  return proxy
}

/** A function that declares something, and gives a stand-in where it misses a module. */
export function postponing<Declare>(declare: Declare): Declare {
  return function (this: unknown, ...args: unknown[]) {
    const call = (): unknown => (declare as Method).apply(this, args.map(real))
    try {
      return attempt(call)
    } catch (error) {
      if (depth === 0 && error instanceof NotLoaded) return standIn(call)
      throw error
    }
  } as Declare
}
