import { DeclarationError } from '../../errors/declaration-error.js'
import type { FieldsFor } from './sent-fields.js'
import { ParamSet } from './set.js'
import type { Declared } from './set-types.js'

const made = new WeakMap<object, ParamSet<unknown>>()

function refuse(cause: string): never {
  throw new DeclarationError('FST_PARAM_BAD_SET', undefined, cause)
}

const TOO_EARLY =
  'a set from param.lazy was needed before it was complete; inside its own declaration, give it no default or example but [] or null, and call no method on it'

/**
 * A set that may hold itself. The compiler cannot infer such a type, so name it. Name `Sent` too if a client
 * sends other keys or values than the handler gets.
 * @example
 * interface Comment { text: string; replies: Comment[] }
 * const comment = param.set(param.new('text'), param.new('replies', param.lazy<Comment>(() => comment)).list())
 */
// The function's result has no type, since the compiler would need the set's own to check it.
export function lazy<A, In = Declared<A>, Sent = A>(find: () => void): ParamSet<A, In, FieldsFor<Sent>> {
  if (typeof find !== 'function') refuse('param.lazy needs a function that gives a set')
  let isFinding = false
  const resolve = (): ParamSet<unknown> => {
    if (isFinding) refuse(TOO_EARLY)
    isFinding = true
    try {
      const found: unknown = find()
      if (!(found instanceof ParamSet))
        refuse(found === undefined ? TOO_EARLY : 'the function of param.lazy must give a set')
      // A set that only stands for itself would never end.
      void found.compiled
      return found
    } catch (error) {
      if (error instanceof ReferenceError && /initiali/.test(error.message)) refuse(TOO_EARLY)
      throw error
    } finally {
      isFinding = false
    }
  }
  // A function that makes a new set at each call is called once, so that the tree closes on itself.
  if (!made.has(find)) made.set(find, new ParamSet(resolve))
  return made.get(find) as ParamSet<A, In>
}
