import { demand } from '../../core/bind-error.js'
import { builtIn, type Checker } from '../../core/checker.js'
import type { Behaviour } from '../../core/contract.js'
import { identity } from '../../core/identity.js'
import { coerce, reshape, show, UNKNOWN } from '../../core/target.js'
import { CONCEALED, worded } from '../../core/wording.js'
import { isListable, type Peer, type Scalar, twinOf } from '../values/choice.js'

/**
 * Exactly these items, in this order.
 * @example param.listEquals(['read', 'write'])
 */
export const listEquals: <T extends Scalar>(items: readonly T[]) => Checker<readonly Peer<T>[]> = builtIn(
  'listEquals',
  ['list'],
  ['items: value'],
  (target, given: readonly Scalar[]): Behaviour<readonly unknown[]> => {
    demand(Array.isArray(given) && given.length > 0, 'needs an array of at least one item')
    const item = reshape(target, target.shape.item ?? UNKNOWN)
    const wanted = given.map((value) => coerce(item, value))
    const keys = wanted.map(identity)
    const twins = keys.map((key) => twinOf(item, key))
    return {
      test(items) {
        if (items.length !== keys.length) return false
        for (let at = 0; at < keys.length; at++) {
          const key = identity(items[at])
          if (key !== keys[at] && key !== twins[at]) return false
        }
        return true
      },
      rule: worded('listEquals', () => ({
        items: target.secret ? CONCEALED : wanted.map((value) => show(item, value)).join(', '),
      })),
      keywords: () =>
        !target.secret && wanted.every((value) => isListable(item, value)) ? { enum: [wanted] } : undefined,
      loose: item.shape.canonical !== undefined,
      samples: () => [wanted, wanted.toReversed(), [...wanted, wanted[0]]],
    }
  },
)
