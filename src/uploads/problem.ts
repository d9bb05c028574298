import { DEEPEST } from '../json/source.js'
import { itemOf } from '../param/declare/bind-checkers.js'
import type { SetModel } from '../param/declare/declaration.js'
import { branchesOf } from '../param/describe/tree.js'
import { keyIndexOf } from '../param/intake/key-index.js'
import {
  canonicalIndex,
  compareIndexes,
  entryStep,
  firstStep,
  isIndex,
  relativeKey,
} from '../param/intake/key-path.js'
import type { Place } from '../param/intake/tree.js'
import { placeOf, problemsAt } from '../param/report/place.js'
import { faultProblem, type Problem } from '../param/report/report.js'
import type { WireFault } from '../wire/fault.js'

/** Finds where a key leads without running the check, which must not start before a request's guards. */
class PlaceFinder {
  readonly #key: string
  readonly #sentKeys: readonly string[]

  constructor(key: string, sentKeys: readonly string[]) {
    this.#key = key
    this.#sentKeys = sentKeys
  }

  inSet(set: SetModel, key: string, parent: Place | undefined): Place | undefined {
    for (const branch of branchesOf(set)) {
      const found = keyIndexOf(branch).locate(key, 'query', parent !== undefined)
      if (found !== undefined) return this.#below(placeOf(parent, found.member, 'form'), key.slice(found.end))
    }
    return undefined
  }

  #below(parent: Place, rest: string): Place | undefined {
    const { declaration, source } = parent
    const { structure } = declaration.type
    if (structure === undefined || rest === '') return parent
    const inner = { parent, member: undefined, position: -1, source }
    if (declaration.list !== undefined) {
      const step = firstStep(rest)
      return (
        step &&
        this.#below({ ...inner, declaration: itemOf(declaration), ...this.#row(rest, step.name) }, step.rest)
      )
    }
    if ('set' in structure) return this.inSet(structure.set, relativeKey(rest), parent)
    const step = entryStep(rest, structure.value)
    return step && this.#below({ ...inner, declaration: structure.value, step: step.name }, step.rest)
  }

  /** A row's index, and its position among the rows that have come so far. */
  #row(rest: string, name: string): Pick<Place, 'step' | 'position'> {
    if (!isIndex(name)) {
      const position = Math.max(0, this.#sentKeys.filter((key) => key === this.#key).length - 1)
      return { step: position, position }
    }
    const list = this.#key.slice(0, -rest.length)
    const index = canonicalIndex(name)
    const earlier = this.#sentKeys
      .filter((key) => key.startsWith(list))
      .map((key) => canonicalIndex(firstStep(key.slice(list.length))?.name ?? ''))
      .filter((other) => isIndex(other) && compareIndexes(other, index) < 0)
    return {
      step: Number.isSafeInteger(Number(index)) ? Number(index) : index,
      position: new Set(earlier).size,
    }
  }
}

/** The problem of a fault that ended the reading of a body. One that concerns a file is named as the check would name it. */
export function uploadProblem(fault: WireFault, set: SetModel, sentKeys: readonly string[]): Problem {
  const { param, failure } = fault
  // A tree would be followed as far as the client's key goes.
  const isTooDeep = param.split(/[[.]/, DEEPEST + 1).length > DEEPEST
  const place =
    param === '' || isTooDeep ? undefined : new PlaceFinder(param, sentKeys).inSet(set, param, undefined)
  return place === undefined ? faultProblem(fault, 'form') : (problemsAt(place, failure)[0] as Problem)
}
