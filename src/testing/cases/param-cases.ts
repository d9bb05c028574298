import type { Step } from '../../checkers/core/contract.js'
import type { Declaration } from '../../param/declare/declaration.js'
import { takesAnyBytes } from '../../param/declare/sources.js'
import type { Plan } from './plan.js'
import type { Channel } from './requests/destination.js'
import { isAbsent, showPayload } from './requests/payload.js'
import { NULL, textPayload } from './requests/write-value.js'
import type { Candidate } from './values/candidates.js'
import { boundaryOf, isNotRefused, ODD_TEXTS, refusedAt, whyNoRefusal } from './values/checker-values.js'
import type { ValueFinder } from './values/value-finder.js'

function showCandidate(declaration: Declaration, { payload, value }: Candidate): string {
  // A list past its max is not read, so its rows are counted in the payload.
  const rows = new Set(payload.fields?.flatMap(([rest]) => /^\[\d+\]/.exec(rest) ?? [])).size
  const count =
    declaration.type.structure && declaration.list
      ? Math.max(rows, Array.isArray(value) ? value.length : 0)
      : 0
  return count > 2 ? `${count} rows` : showPayload(payload, declaration)
}

/** Writes the cases of one parameter as a whole into a plan. */
class ParamCases {
  readonly #plan: Plan
  readonly #finder: ValueFinder
  /** What the names of its cases start with. */
  readonly #label: string
  /** The value that cases start from: the best one, or one like it that keeps the rules across parameters. */
  readonly #usual: Candidate
  /** The first accepted and the first refused value that became a case, to send again in the other channels. */
  readonly #firsts = new Map<boolean, [check: string, candidate: Candidate]>()

  constructor(plan: Plan, finder: ValueFinder) {
    const { member, best, name } = finder
    const { builder } = plan
    const pinned = builder.settle(builder.assign(builder.base, member, best), [member])
    const free = builder.settle(pinned, [])[member.index] as Candidate
    const sharesKey = builder.finders.some((other) => other !== finder && other.name === name)
    this.#plan = plan
    this.#finder = finder
    this.#label = sharesKey ? `${name} (${member.name})` : name
    this.#usual = (free.value ?? null) === null ? best : free
  }

  write(): void {
    const finder = this.#finder
    const usual = this.#usual
    const { presence, steps, itemSteps, aliases, list, type } = finder.member.declaration
    if (finder.isConstant) {
      this.#skip('every check', 'it is sent with every request, so no case can vary it')
      return
    }
    this.#offerIfSendable(presence, finder.absent)
    const isUsable = isNotRefused(usual) && !isAbsent(usual.payload)
    if (isUsable) this.#offer('a valid value', usual)
    else this.#skip('inside a valid value', this.#whyNoValue())
    // The checkers on each row are covered with the row.
    const first = type.structure !== undefined && list !== undefined ? itemSteps.length : 0
    for (let at = first; at < steps.length; at++) this.#checker(at)
    this.#type()
    this.#exactJson()
    this.#null()
    this.#list()
    this.#repeat()
    for (const example of finder.examples) if (example.kind === 'accepted') this.#offer('an example', example)
    for (const key of isUsable ? aliases : [])
      this.#offerIfSendable(`the alias ${key}`, finder.try({ ...usual.payload, key }))
    for (const channel of finder.channels.slice(1)) this.#otherChannel(channel)
  }

  #type(): void {
    const finder = this.#finder
    const { declaration } = finder.member
    const { type } = declaration
    const { valid, invalid } = type.samples
    const candidates = [...valid, ...invalid].map((text) => finder.try(textPayload(declaration, text)))
    // Only a type that has no samples may refuse something that they do not show.
    const isOpaque = valid.length === 0 && type.structure === undefined
    if (isOpaque) candidates.push(...finder.tryTexts(ODD_TEXTS.slice(0, 1)).filter(refusedAt(-1)))
    const passing = candidates.filter((one) => isNotRefused(one) && one !== finder.best)
    // A body may hold any bytes, so a file or bytes that are the whole body have no wrong type.
    const isAnyBody = finder.channels[0]?.source === 'body' && takesAnyBytes(declaration)
    const refused = candidates.filter((one) => refusedAt(-1)(one) && (!isAnyBody || finder.canSend(one)))
    for (const candidate of [...passing, ...refused]) this.#offer(`the type ${type.name}`, candidate)
    if (isOpaque && !isAnyBody && refused.length === 0)
      this.#skip(`outside the type ${type.name}`, 'no text was found that the type refuses')
  }

  #checker(at: number): void {
    const finder = this.#finder
    const { steps, itemSteps } = finder.member.declaration
    const { code, behaviour } = steps[at] as Step
    const { samples, output, volatile } = itemSteps[at]?.behaviour ?? behaviour
    const onlyEdits = output !== undefined && samples === undefined && !volatile
    if (onlyEdits) return
    const { inside, outside } = boundaryOf(finder, this.#usual, at)
    for (const candidate of [...inside, ...outside]) this.#offer(code, candidate)
    if (inside.length === 0) this.#skip(`inside ${code}`, this.#whyNoValue())
    if (outside.length === 0) this.#skip(`outside ${code}`, whyNoRefusal(finder, this.#usual, at))
  }

  /** Sends a valid value in JSON as another JSON type: text for what is none, and a number for text. */
  #exactJson(): void {
    const finder = this.#finder
    const { json } = this.#usual.payload
    if (!finder.member.declaration.exactJson || !json) return
    const inexact = finder.try({ fields: undefined, json: json.startsWith('"') ? '1' : JSON.stringify(json) })
    if (refusedAt(-1)(inexact)) this.#offerIfSendable('exactJson', inexact)
  }

  #null(): void {
    const finder = this.#finder
    const { nullable, nullableItems, refusesNull, type } = finder.member.declaration
    const like = this.#usual.value
    if (nullable) this.#offerIfSendable('nullable', finder.try(NULL))
    else if (refusesNull) this.#offerIfSendable('null', finder.try({ ...NULL, fields: undefined }))
    if (nullableItems && type.structure === undefined && Array.isArray(like))
      for (const list of finder.tryValues([like.with(0, null)])) this.#offerIfSendable('nullable', list)
  }

  #list(): void {
    const finder = this.#finder
    const { list, type } = finder.member.declaration
    if (list === undefined) return
    for (const empty of finder.tryValues([[]]))
      if (empty.kind !== 'unknown') this.#offerQuietly('an empty list', empty)
    if (list.max === undefined) return
    const like = this.#usual.value as unknown[] | undefined
    const sized = (length: number): Candidate | undefined =>
      like && finder.tryValues([Array.from({ length }, (_, at) => like[at] ?? like.at(-1))])[0]
    const [full, over] = [sized(list.max), sized(list.max + 1)]
    const inside = full && finder.approach(full, isNotRefused)
    const check = 'the list max'
    if (inside !== undefined) this.#offer(check, inside)
    else this.#skip(`inside ${check}`, `no valid list of ${list.max} ${type.name} items was found`)
    if (over !== undefined) this.#offer(check, over)
    else this.#skip(`outside ${check}`, this.#whyNoValue())
  }

  /** Sends two values where one is declared, or a nested value both as text and by its members. */
  #repeat(): void {
    const finder = this.#finder
    const usual = this.#usual
    const { list, type } = finder.member.declaration
    const { fields } = usual.payload
    if (usual.value === undefined || fields === undefined) return
    const beside = (more: Candidate['payload']['fields'] = []): Candidate =>
      finder.try({ fields: [...fields, ...more], json: undefined })
    if (type.structure !== undefined) {
      const mixed = beside([['', '{}']])
      if (refusedAt(-1)(mixed)) this.#offerQuietly('one spelling', mixed)
    } else if (list === undefined && type.pairs === undefined) {
      const others = finder.tried.filter((one) => one.value !== undefined && one.id !== usual.id).slice(0, 3)
      const pairs = others.map(({ payload }) => beside(payload.fields)).filter((one) => finder.canSend(one))
      const repeated = pairs.find(refusedAt(-1))
      if (repeated !== undefined) this.#offerQuietly('one value', repeated)
      else if (pairs[0] !== undefined && finder.channelsFor(pairs[0])[0]?.source === 'cookie')
        this.#offerQuietly('the first cookie', pairs[0])
    }
  }

  #otherChannel(channel: Channel): void {
    const { channels, member } = this.#finder
    // Inside an object there is no choice of source, and the format is chosen for the whole request.
    if (this.#plan.builder.level.parent !== undefined) return
    const isNewSource = channels.find(({ source }) => source === channel.source) === channel
    const asFormat = channel.format === 'json' ? ' as JSON' : ' without JSON'
    // A nested value may hold a file, or a field that names its own source, so not every source fits it.
    const isQuiet = !isNewSource || member.declaration.type.structure !== undefined
    for (const [check, candidate] of this.#firsts.values())
      this.#offer(check, candidate, channel, isNewSource ? ` in the ${channel.source}` : asFormat, isQuiet)
  }

  /** For a case that a route need not be able to get at all, such as a path without its segment. */
  #offerIfSendable(check: string, candidate: Candidate): void {
    if (this.#finder.canSend(candidate)) this.#offer(check, candidate)
  }

  /** For a case that tests no declared rule, so that nothing is missing without it. */
  #offerQuietly(check: string, candidate: Candidate): void {
    this.#offer(check, candidate, undefined, '', true)
  }

  /** Makes a candidate into a case, or reports it as not covered. */
  #offer(check: string, candidate: Candidate, channel?: Channel, where = '', isQuiet = false): void {
    const { member, name, fixed } = this.#finder
    const { declaration } = member
    const { builder } = this.#plan
    const [error] = candidate.errors
    // Another value of a variant's tag chooses another branch, which has cases of its own.
    if (fixed !== undefined && error === undefined && candidate.output?.value !== fixed.value) return
    const shown = showCandidate(declaration, candidate)
    const spec = {
      label: this.#label,
      sends: `${shown}${where} (${error?.failure.code ?? check})`,
      isIgnored: candidate.ignored !== undefined,
      param: error?.param ?? name,
      subject: isQuiet
        ? undefined
        : `${this.#label}: ${error || candidate.ignored ? 'outside' : 'inside'} ${check}${where}`,
      assignment: builder.settle(builder.assign(builder.base, member, candidate), [member]),
      error,
      via: channel && ([member, channel] as const),
    }
    if (this.#plan.add(spec) && !isQuiet && !isAbsent(candidate.payload) && !this.#firsts.has(!error))
      this.#firsts.set(!error, [check, candidate])
  }

  #skip(what: string, reason: string): void {
    this.#plan.skip(`${this.#label}: ${what}`, this.#finder.name, reason)
  }

  #whyNoValue(): string {
    const finder = this.#finder
    return finder.obstacleTo(this.#usual) ?? `no value of "${finder.name}" was found that can be sent`
  }
}

/** Adds the cases of one parameter: its presence, checkers, type, `null`, list size, aliases and sources. */
export function planParam(plan: Plan, finder: ValueFinder): void {
  new ParamCases(plan, finder).write()
}
