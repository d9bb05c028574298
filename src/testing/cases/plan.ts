import type { Failure } from '../../i18n/failure.js'
import type { Member, Source } from '../../param/declare/declaration.js'
import { type Field, fingerprint } from './field.js'
import type { NotCovered } from './not-covered.js'
import type { Draft, RequestBuilder } from './request-builder.js'
import type { ValueFinder } from './value-finder.js'

/** The fields of one parameter, or of none, with the source they go in. */
export interface Placed {
  readonly member: Member | undefined
  readonly fields: readonly Field[]
  readonly source: Source
}

/** A case, before it is tied to one way of sending it. `failure` is absent if it must be accepted. */
export interface PlannedCase {
  readonly name: string
  readonly param: string
  readonly placed: readonly Placed[]
  readonly failure: Failure | undefined
}

/** A case that is wanted. */
export interface Wish {
  readonly name: string
  readonly param: string
  readonly draft: Draft
  readonly failure?: Failure | undefined
  /** A source to use for one parameter, in place of its preferred one. */
  readonly via?: readonly [Member, Source] | undefined
  /** A field that belongs to no parameter. */
  readonly stranger?: Field
}

/** Collects the cases of a set, each request once, and what could not be made into one. */
export class Plan {
  readonly cases: PlannedCase[] = []
  readonly notCovered: NotCovered[] = []
  readonly builder: RequestBuilder
  readonly #requests = new Set<string>()
  readonly #names = new Map<string, number>()

  constructor(builder: RequestBuilder) {
    this.builder = builder
  }

  /** Adds a case, or says why it cannot be added. */
  add({ name, param, draft, failure, via, stranger }: Wish): string | undefined {
    if (failure === undefined) {
      const { broken, doubt } = this.builder.review(draft)
      const [rule] = broken.keys()
      if (rule !== undefined) return `no request with it was found that keeps the rule ${rule.step.code}`
      if (doubt !== undefined) return doubt
    }
    const placed: Placed[] = []
    for (const [at, trial] of draft.entries()) {
      const finder = this.builder.finders[at] as ValueFinder
      const { member, held } = finder
      if (held !== undefined) continue
      const sources = via?.[0] === member ? [via[1]] : finder.sources
      const source = sources.find((one) => finder.travels(trial, one))
      if (trial.fields.length === 0 ? !finder.travels(trial) : source === undefined) {
        const what = trial.fields.length === 0 ? 'be left out of' : 'be sent like this in'
        return `"${member.declaration.key}" cannot ${what} the ${sources.join(' or ') || 'request'}`
      }
      if (source !== undefined && trial.fields.length > 0)
        placed.push({ member, fields: trial.fields, source })
    }
    if (stranger !== undefined) placed.push({ member: undefined, fields: [stranger], source: 'query' })

    const sent = placed.map(({ fields, source }) => source + fingerprint(fields))
    const id = [failure && `${param} ${failure.code}`, ...sent].join('\n')
    if (!this.#requests.has(id)) this.cases.push({ name: this.#unique(name), param, placed, failure })
    this.#requests.add(id)
    return undefined
  }

  /** Notes a gap, if there is a reason for one. */
  miss(name: string, param: string, reason: string | undefined): void {
    const isNoted = this.notCovered.some((gap) => gap.name === name && gap.reason === reason)
    if (reason !== undefined && !isNoted) this.notCovered.push({ name, param, reason })
  }

  /** Secret values, and long ones, are all shown alike. */
  #unique(name: string): string {
    const count = (this.#names.get(name) ?? 0) + 1
    this.#names.set(name, count)
    return count === 1 ? name : `${name} #${count}`
  }
}
