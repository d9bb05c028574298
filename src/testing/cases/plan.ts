import type { Member } from '../../param/declare/declaration.js'
import type { NotCovered } from './not-covered.js'
import { nameIn } from './predict/predict-rules.js'
import type { ExpectedError } from './predict/prediction.js'
import { type Channel, isInBody } from './requests/destination.js'
import { fingerprint, isAbsent, keyedFields, type Payload } from './requests/payload.js'
import type { Assignment, RequestBuilder } from './requests/request-builder.js'
import type { Candidate } from './values/candidates.js'

/** What a case sends under one key, and how. */
export interface Placed {
  /** Absent for a key that no parameter has. */
  readonly member: Member | undefined
  readonly key: string
  readonly payload: Payload
  readonly channel: Channel
  /** The id of the value that it is read as. */
  readonly id: string
}

/** A case, ready to be sent. */
export interface PlannedCase {
  /** What its name starts with: a parameter or a rule. It is empty for a whole request. */
  readonly label: string
  /** What its name ends with, such as `"1000" (valueLessThan)`. */
  readonly sends: string
  /** Whether `ignoreInvalid` drops the value that it is about. */
  readonly isIgnored?: boolean
  readonly param: string
  /** What to report as not covered if the case turns out to be impossible; absent if it tests no declared rule. */
  readonly subject: string | undefined
  readonly placed: readonly Placed[]
  /** Absent if the case must be accepted. */
  readonly error: ExpectedError | undefined
}

/** A case that is wanted, but may be impossible to send. */
export interface CaseSpec extends Omit<PlannedCase, 'placed'> {
  readonly assignment: Assignment
  /** A channel to use for one parameter, in place of its preferred one. */
  readonly via?: readonly [Member, Channel] | undefined
  /** A key to add that no parameter has. */
  readonly unknownKey?: string
}

/** A case's name, such as `amount: refuses "1000" (valueLessThan)`. */
export function caseName({ label, sends, isIgnored, error }: PlannedCase): string {
  const verb = error ? 'refuses' : isIgnored ? 'ignores' : 'accepts'
  return `${label && `${label}: `}${verb} ${sends}`
}

const UNKNOWN_VALUE: Payload = { fields: [['', '1']], json: '1' }

function idOf({ key, payload, channel }: Placed): string {
  const sent = channel.format === 'json' ? `${key} ${payload.json}` : fingerprint(keyedFields(key, payload))
  return `${channel.source} ${sent}`
}

/** Collects the cases of one plain set, each request once, and what could not be made into a case. */
export class Plan {
  readonly cases: PlannedCase[] = []
  readonly notCovered: NotCovered[] = []
  readonly builder: RequestBuilder
  /** Ends each name in a variant's branch, to tell it from the same name in another. */
  readonly #suffix: string
  readonly #requests = new Set<string>()

  constructor(builder: RequestBuilder) {
    const { set, branch, level } = builder
    const tags = set.members
      .filter(({ name }) => branch.tags.has(name))
      .map((member) => `${nameIn(level.parent, member)} is "${branch.tags.get(member.name)}"`)
    this.builder = builder
    this.#suffix = tags.length === 0 ? '' : `, where ${tags.join(' and ')}`
  }

  /** Adds a case, or else reports its subject as not covered. It says whether the case was added. */
  add(spec: CaseSpec): boolean {
    const reason = this.tryAdd(spec)
    if (reason !== undefined) this.skip(spec.subject, spec.param, reason)
    return reason === undefined
  }

  /** Adds a case, or says why it cannot be added. */
  tryAdd(spec: CaseSpec): string | undefined {
    const { label, sends, isIgnored, param, subject, assignment, error } = spec
    const placed = (error ? undefined : this.builder.obstacleTo(assignment)) ?? this.#place(spec)
    if (typeof placed === 'string') return placed
    const id = [error && `${error.param} ${error.failure.code}`, ...placed.map(idOf)].join('\n')
    if (!this.#requests.has(id))
      this.cases.push({
        label,
        sends: sends + this.#suffix,
        isIgnored,
        param,
        subject: subject && subject + this.#suffix,
        placed,
        error,
      })
    this.#requests.add(id)
    return undefined
  }

  /** Reports something as not covered. */
  skip(subject: string | undefined, param: string, reason: string): void {
    if (subject === undefined) return
    const name = subject + this.#suffix
    if (!this.notCovered.some((gap) => gap.name === name && gap.reason === reason))
      this.notCovered.push({ name, param, reason })
  }

  /** Chooses a channel for each parameter, or says which one has none. The body's formats are tried in turn. */
  #place(spec: CaseSpec): Placed[] | string {
    const preferred = this.builder.finders.flatMap(({ channels }) => channels.filter(isInBody))[0]?.format
    const first = this.#placeAs(preferred ?? 'fields', spec)
    if (typeof first !== 'string') return first
    const second = this.#placeAs(preferred === 'json' ? 'fields' : 'json', spec)
    return typeof second === 'string' ? first : second
  }

  #placeAs(format: Channel['format'], { assignment, via, unknownKey }: CaseSpec): Placed[] | string {
    const placed = new Map<string, Placed>()
    for (const finder of this.builder.finders) {
      const { member, name, isConstant } = finder
      const candidate = assignment[member.index] as Candidate
      const { payload, id } = candidate
      if (isConstant) continue
      const wanted = via?.[0] === member ? [via[1]] : finder.channels
      const where = (): string => [...new Set(wanted.map(({ source }) => source))].join(' or ') || 'request'
      if (isAbsent(payload)) {
        if (finder.canSend(candidate)) continue
        return `"${name}" cannot be left out of the ${where()}`
      }
      const channel = finder
        .channelsFor(candidate)
        .find((one) => wanted.includes(one) && (!isInBody(one) || one.format === format))
      if (channel === undefined) return `"${name}" cannot be sent like this in the ${where()}`
      const one = { member, key: payload.key ?? member.declaration.key, payload, channel, id }
      // Parameters that share a key in a single input have one payload, which is sent once.
      placed.set(idOf(one), one)
    }
    if (unknownKey === undefined) return [...placed.values()]
    const channel = { source: 'query', format: 'fields' } as const
    return [
      ...placed.values(),
      { member: undefined, key: unknownKey, payload: UNKNOWN_VALUE, channel, id: '' },
    ]
  }
}
