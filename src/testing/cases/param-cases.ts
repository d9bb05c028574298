import type { Step } from '../../checkers/core/contract.js'
import type { Source } from '../../param/declare/declaration.js'
import { dryRun, samplesOf } from './dry-run.js'
import { rekey, showFields } from './field.js'
import { distinctLists, nearby } from './nearby.js'
import type { Plan } from './plan.js'
import { doubtAbout } from './request-builder.js'
import type { Trial, ValueFinder } from './value-finder.js'

/** Texts that most types and patterns refuse. */
const ODD_TEXTS = ['{!', '!', ' ', '']

const passesSoFar = ({ finding }: Trial): boolean => finding.kind !== 'refused'
const refusedAt =
  (at: number) =>
  ({ finding }: Trial): boolean =>
    finding.kind === 'refused' && finding.at === at

/** Writes the cases of one parameter into a plan. */
class ParamCases {
  readonly #plan: Plan
  readonly #finder: ValueFinder
  readonly #key: string
  /** The value that cases start from: the best one, or one like it that keeps the rules across parameters. */
  readonly #usual: Trial
  /** The first value that became a case on each side, to try again in the other sources. */
  readonly #firsts = new Map<boolean, [check: string, trial: Trial]>()

  constructor(plan: Plan, finder: ValueFinder) {
    this.#plan = plan
    this.#finder = finder
    const { member, best } = finder
    const { builder } = plan
    const pinned = builder.settle(builder.base.with(member.index, best), [member])
    const free = builder.settle(pinned, [])[member.index] as Trial
    this.#key = member.declaration.key
    this.#usual = free.value === undefined ? best : free
  }

  write(): void {
    const { member, held, absent } = this.#finder
    const usual = this.#usual
    const { presence, steps, aliases } = member.declaration
    if (held !== undefined) {
      this.#miss('every check', 'it is sent with every request, so no case can vary it')
      return
    }
    // Without its segment, a request is not for this route at all.
    if (this.#finder.travels(absent)) this.#offer(presence, absent)
    const isUsable = passesSoFar(usual) && usual.fields.length > 0
    if (isUsable) this.#offer('a valid value', usual)
    else this.#miss('inside a valid value', this.#whyNoValue())
    for (const [at, step] of steps.entries()) this.#checker(step, at)
    this.#type()
    this.#listMax()
    this.#repeat()
    for (const example of this.#finder.examples) {
      if (example.finding.kind === 'accepted') this.#offer('an example', example)
    }
    for (const alias of isUsable ? aliases : []) {
      const trial = { ...usual, fields: rekey(usual.fields, this.#key, alias) }
      if (this.#finder.travels(trial)) this.#offer(`the alias ${alias}`, trial)
    }
    for (const source of this.#finder.sources.slice(1)) {
      for (const [check, trial] of this.#firsts.values()) this.#offer(check, trial, source)
    }
  }

  #type(): void {
    const finder = this.#finder
    const { type } = finder.member.declaration
    const { valid, invalid } = type.samples
    const trials = [...valid, ...invalid].map((text) => finder.try([[this.#key, text]]))
    // Only a type that has no samples may refuse something that they do not show.
    if (valid.length === 0) trials.push(...finder.tryTexts(ODD_TEXTS.slice(0, 1)).filter(refusedAt(-1)))
    const passing = trials.filter((trial) => passesSoFar(trial) && trial !== finder.best)
    const refused = trials.filter(refusedAt(-1))
    for (const trial of [...passing, ...refused]) this.#offer(`the type ${type.name}`, trial)
    if (valid.length === 0 && refused.length === 0)
      this.#miss(`outside the type ${type.name}`, 'no text was found that the type refuses')
  }

  #checker(step: Step, at: number): void {
    const finder = this.#finder
    const { declaration } = finder.member
    const { samples, output, volatile } = (declaration.itemSteps[at] ?? step).behaviour
    const onlyEdits = output !== undefined && samples === undefined && !volatile
    if (onlyEdits) return

    const { value: like } = this.#usual
    const inside: Trial[] = []
    const outside: Trial[] = []
    for (const sample of like === undefined ? [] : finder.tryValues(samplesOf(step, like))) {
      const side = sample.value === undefined ? 'open' : dryRun([step], sample.value).kind
      if (side === 'open') continue
      const isOutside = side === 'refused'
      const trial = finder.approach(sample, isOutside ? refusedAt(at) : passesSoFar)
      if (trial !== undefined) (isOutside ? outside : inside).push(trial)
    }
    if (inside.length === 0 && passesSoFar(this.#usual) && like !== undefined) inside.push(this.#usual)
    if (outside.length === 0) outside.push(...this.#anyRefusedAt(step, at))

    for (const trial of [...inside, ...outside]) this.#offer(step.code, trial)
    if (inside.length === 0) this.#miss(`inside ${step.code}`, this.#whyNoValue())
    if (outside.length === 0) this.#miss(`outside ${step.code}`, this.#whyNoRefusal(at))
  }

  /** For a checker whose samples show no refusal, or that has none, as a pattern has not. */
  #anyRefusedAt(step: Step, at: number): Trial[] {
    const finder = this.#finder
    const { declaration } = finder.member
    const { value: like } = this.#usual
    const vary = (value: unknown): unknown[] => [
      ...nearby(value, 1, declaration.type.unit),
      ...(typeof value === 'string' ? ODD_TEXTS.flatMap((odd) => [value + odd, odd]) : []),
    ]
    const lists = distinctLists(declaration, like)
    const candidates = finder.tryValues([
      ...(Array.isArray(like) ? vary(like[0]).map((item) => [item, ...like.slice(1)]) : vary(like)),
      ...lists.flatMap((list) => [list, ...samplesOf(step, list)]),
    ])
    const found = [...candidates, ...finder.tried].filter(refusedAt(at))
    return [found.find((trial) => finder.travels(trial)) ?? found[0] ?? []].flat()
  }

  #listMax(): void {
    const finder = this.#finder
    const { list, type } = finder.member.declaration
    const like = this.#usual.value as unknown[] | undefined
    if (list?.max === undefined) return
    const sized = (length: number): Trial | undefined =>
      like && finder.tryValues([Array.from({ length }, (_, at) => like[at] ?? like.at(-1))])[0]
    const [full, over] = [sized(list.max), sized(list.max + 1)]
    const inside = full && finder.approach(full, passesSoFar)
    const check = 'the list max'
    if (inside !== undefined) this.#offer(check, inside)
    else this.#miss(`inside ${check}`, `no valid list of ${list.max} ${type.name} items was found`)
    if (over !== undefined) this.#offer(check, over)
    else this.#miss(`outside ${check}`, this.#whyNoValue())
  }

  #repeat(): void {
    const finder = this.#finder
    const { list, type } = finder.member.declaration
    if (list !== undefined || type.pairs !== undefined) return
    const usual = this.#usual
    const others = finder.tried.filter((trial) => trial.value !== undefined && trial !== usual).slice(0, 3)
    const repeated = others
      .map((other) => finder.try([...usual.fields, ...other.fields]))
      .find((trial) => refusedAt(-1)(trial) && finder.travels(trial))
    if (usual.value !== undefined && repeated !== undefined) this.#offer('one value', repeated)
  }

  /** Makes a trial into a case, or into a gap. */
  #offer(check: string, trial: Trial, source?: Source): void {
    const { member } = this.#finder
    const { builder } = this.#plan
    const failure = trial.finding.kind === 'refused' ? trial.finding.failure : undefined
    const shown = showFields(trial.fields, member.declaration.secret)
    const where = source === undefined ? '' : ` in the ${source}`
    const reason = this.#plan.add({
      name: `${this.#key}: ${failure ? 'refuses' : 'accepts'} ${shown}${where} (${failure?.code ?? check})`,
      param: this.#key,
      draft: builder.settle(builder.base.with(member.index, trial), [member]),
      failure,
      via: source && [member, source],
    })
    this.#miss(`${failure ? 'outside' : 'inside'} ${check}${where}`, reason)
    if (reason === undefined && trial.fields.length > 0 && !this.#firsts.has(!failure))
      this.#firsts.set(!failure, [check, trial])
  }

  #miss(what: string, reason: string | undefined): void {
    this.#plan.miss(`${this.#key}: ${what}`, this.#key, reason)
  }

  #whyNoValue(): string {
    const { member } = this.#finder
    return doubtAbout(member, this.#usual.finding) ?? `no value of "${this.#key}" was found that can be sent`
  }

  #whyNoRefusal(at: number): string {
    const { member } = this.#finder
    const { steps } = member.declaration
    const finding =
      this.#usual.value === undefined ? undefined : dryRun(steps.slice(0, at + 1), this.#usual.value)
    if (finding?.kind === 'open') {
      return finding.at === at
        ? 'only running it tells what it refuses; write this case yourself'
        : `it comes after ${steps[finding.at]?.code}, which is not run; write this case yourself`
    }
    return 'no value was found that it refuses while the type and the checkers before it pass'
  }
}

/** Adds the cases of one parameter: its presence, checkers, type, list max, aliases and sources. */
export function planParam(plan: Plan, finder: ValueFinder): void {
  new ParamCases(plan, finder).write()
}
