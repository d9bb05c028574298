import type { Member, SetModel } from '../../../param/declare/declaration.js'
import { type KeyIndex, keyIndexOf } from '../../../param/intake/key-index.js'
import { takeInSent } from '../../../param/intake/take-in.js'
import { Budget, type Place } from '../../../param/intake/tree.js'
import { OVER_LIMIT } from '../not-covered.js'
import { nameIn } from '../predict/predict-rules.js'
import { accepted, isSameOutcome, type Prediction, unknown } from '../predict/prediction.js'
import type { Predictor } from '../predict/predictor.js'
import { type Channel, type Destination, deliver, FORM_FIELDS, FORM_JSON } from '../requests/destination.js'
import { asJsonText, fingerprint, isAbsent, type Payload, uploadOf } from '../requests/payload.js'
import { payloadOf, textPayload } from '../requests/write-value.js'

/** Something that could be sent for one parameter, with what would become of it. */
export interface Candidate extends Prediction {
  readonly payload: Payload
}

/** Where cases are being derived: a set at the top level, or inside the parameter at `parent`. */
export interface Level {
  readonly destination: Destination
  readonly parent: Place | undefined
  readonly predictor: Predictor
  /** The sets from `param.lazy` that it is inside, the outermost first. */
  readonly trees: readonly SetModel[]
}

const idOf = ({ key, json, fields = [] }: Payload): string => `${key} ${json} ${fingerprint(fields)}`

/** Makes the candidates of one parameter, and keeps them. Each is predicted as it would be read from the wire. */
export class Candidates {
  readonly member: Member
  /** The parameter's name in errors, such as `items[0][sku]`. */
  readonly name: string
  readonly channels: readonly Channel[]
  readonly #level: Level
  readonly #keyIndex: KeyIndex
  readonly #known = new Map<string, Candidate>()
  readonly #usable = new Map<Candidate, readonly Channel[]>()

  constructor(member: Member, keyIndex: KeyIndex, level: Level) {
    this.member = member
    this.name = nameIn(level.parent, member)
    this.channels = level.destination.channelsOf(member.declaration)
    this.#level = level
    this.#keyIndex = keyIndex
  }

  /** All candidates so far. */
  get tried(): Candidate[] {
    return [...this.#known.values()]
  }

  /** The candidate for a payload, predicted for the first channel that carries it. */
  try(payload: Payload): Candidate {
    return this.#known.get(idOf(payload)) ?? this.#add(payload)
  }

  /** The candidate for one of the app's examples, which is trusted to pass the app's own code. */
  trust({ payload }: Candidate): Candidate {
    return this.#level.predictor.knownGood.learn(() => this.#add(payload))
  }

  /**
   * The first spelling of a payload that can be sent and meets the goal. A nested value has several,
   * since a form drops blank rows and has no `null`, and a header has no keys with brackets.
   */
  trySpellings(payload: Payload, goal: (candidate: Candidate) => boolean): Candidate | undefined {
    const isNested = this.member.declaration.type.structure !== undefined && payload.json !== undefined
    const others = isNested ? [{ ...payload, fields: undefined }, asJsonText(payload)] : []
    for (const spelling of [payload, ...others]) {
      const candidate = this.try(spelling)
      if (goal(candidate) && this.canSend(candidate)) return candidate
    }
    return undefined
  }

  /** The candidates for those of the values that can be written down. */
  tryValues(values: readonly unknown[]): Candidate[] {
    const { declaration } = this.member
    const hasJson = this.channels.some(({ format }) => format === 'json')
    return values.flatMap((value) => {
      const payload = payloadOf(declaration, value)
      if (payload === undefined || (payload.fields === undefined && !(hasJson && payload.json))) return []
      const isReadBack = (one: Candidate): boolean => payloadOf(declaration, one.value)?.json === payload.json
      return [(declaration.type.structure && this.trySpellings(payload, isReadBack)) ?? this.try(payload)]
    })
  }

  /** The candidates for texts. A file has the text as its content. */
  tryTexts(texts: readonly string[]): Candidate[] {
    const { declaration } = this.member
    return texts.map((text) =>
      this.try(
        declaration.type.upload
          ? { fields: [['', uploadOf(text)]], json: undefined }
          : textPayload(declaration, text),
      ),
    )
  }

  /** The channels that carry a candidate, and in which it has the predicted outcome. */
  channelsFor(candidate: Candidate): readonly Channel[] {
    const { payload } = candidate
    let usable = this.#usable.get(candidate)
    if (usable === undefined) {
      usable = this.channels
        .filter((channel) => this.#carries(payload, channel))
        .filter((channel, at) => at === 0 || isSameOutcome(candidate, this.#predict(payload, channel)))
      this.#usable.set(candidate, usable)
    }
    return usable
  }

  /** Whether a candidate can be sent in some channel; or if it is the parameter's absence, in all. */
  canSend({ payload }: Candidate): boolean {
    const carries = (channel: Channel): boolean => this.#carries(payload, channel)
    return isAbsent(payload) ? this.channels.every(carries) : this.channels.some(carries)
  }

  #add(payload: Payload): Candidate {
    const channel = this.channels.find((one) => this.#carries(payload, one))
    const candidate = { ...this.#predict(payload, channel), payload }
    this.#known.set(idOf(payload), candidate)
    return candidate
  }

  #carries(payload: Payload, channel: Channel): boolean {
    return (
      payload[channel.format] !== undefined &&
      this.#level.destination.carries(this.member.declaration, payload, channel)
    )
  }

  /** A payload that no channel carries is still predicted, so that it can be reported as not covered. */
  #predict(payload: Payload, channel: Channel | undefined): Prediction {
    const { destination, predictor, parent } = this.#level
    if (payload.fields === undefined && payload.json === undefined)
      return unknown(accepted(undefined, '?'), -1, 'the value has no spelling on the wire')
    const keyIndex = channel === undefined ? keyIndexOf(this.#keyIndex.set) : this.#keyIndex
    const budget = new Budget(destination.limits)
    const sent = deliver(
      this.member.declaration,
      payload,
      channel ?? (payload.fields ? FORM_FIELDS : FORM_JSON),
    )
    budget.count(sent.filter(({ source }) => source === 'query' || source === 'form').length)
    const prediction = predictor.member(this.member, takeInSent(keyIndex, sent, budget).root, parent, budget)
    return budget.fault === undefined ? prediction : unknown(prediction, -1, OVER_LIMIT)
  }
}
