import { allFailures, Failure } from '../../../i18n/failure.js'
import { clause, type Message, say, series, type Vars } from '../../../i18n/message.js'
import { hint } from '../../../i18n/nearest.js'
import { pausable } from '../../../limits/steps.js'
import { warnOfIgnored } from '../../core/arguments.js'
import { BindError } from '../../core/bind-error.js'
import { builtIn, type Checker } from '../../core/checker.js'
import type { Behaviour } from '../../core/contract.js'
import { identity } from '../../core/identity.js'
import type { Scope } from '../../core/scope.js'
import { type Shape, type Target, UNKNOWN } from '../../core/target.js'
import { worded } from '../../core/wording.js'

type List = readonly unknown[]

/** What the type of a nested object knows of its fields. */
interface RowShape extends Shape {
  readonly structure?: {
    readonly isLazy?: boolean
    readonly set?: {
      readonly loose: boolean
      readonly members: readonly { readonly name: string; readonly title: Message | string }[]
    }
  }
}

const NAME = 'listHasNoDuplicates'

/** The rows of a CSV file may be too many to compare without a pause. */
const ITEMS_PER_STEP = 1000

const samples = (like: List): List[] => [
  like.slice(0, 1),
  like.length > 1 ? like.with(1, like[0]) : [like[0], like[0]],
]

function asWholes(item: Shape): Behaviour<List> {
  const rule = worded('listHasNoDuplicates')
  const message = rule(false)
  return {
    test: pausable(function* (items: List) {
      const seen = new Set()
      for (let at = 0; at < items.length; at++) {
        if (seen.add(identity(items[at])).size <= at) return new Failure(NAME, message, 400, at)
        if (seen.size % ITEMS_PER_STEP === 0) yield
      }
      return true
    }),
    rule,
    keywords: () =>
      item.kind === 'file' || typeof item.min === 'bigint' ? undefined : { uniqueItems: true },
    loose: item.kind === 'date' || item.canonical !== undefined,
    samples,
  }
}

function byFields({ structure }: RowShape, names: readonly string[]): Behaviour<List> {
  // A lazy set may still be under construction, and a loose one has fields beyond its own.
  const set = structure?.isLazy ? undefined : structure?.set
  const known = set?.loose === false ? set.members.map(({ name }) => name) : names
  for (const name of names.filter((one) => !known.includes(one)))
    throw new BindError(`names "${name}", but the rows have no such name; ${hint(name, known)}`)
  const vars = (): Vars => {
    const titles = names.map(
      (name) => structure?.set?.members.find((one) => one.name === name)?.title ?? name,
    )
    return {
      params: series(
        'and',
        titles.map((name) => say('fieldName', { name })),
      ),
    }
  }
  let repeated: Failure | undefined
  return {
    test: pausable(function* (rows: List, { limits }: Scope) {
      const seen = new Set()
      const failures: Failure[] = []
      for (const [at, row] of rows.entries()) {
        if ((at + 1) % ITEMS_PER_STEP === 0) yield
        const fields = names.map((name) => (row instanceof Map ? row.get(name) : Object(row)[name]) ?? null)
        if (fields.every((field) => field === null) || seen.size < seen.add(identity(fields)).size) continue
        repeated ??= new Failure(NAME, clause('listHasNoDuplicates.row', vars()))
        if (failures.push(repeated.inside([at, names[0] as string])) > limits.errors) break
      }
      return failures.length === 0 || allFailures(failures)
    }),
    rule: worded('listHasNoDuplicates.by', vars),
    samples,
  }
}

function behave({ key, shape: { item = UNKNOWN } }: Target, ...given: unknown[]): Behaviour<List> {
  const names = given.filter((name) => name !== undefined)
  if (names.length === 0) return asWholes(item)
  const hasFields =
    item.kind === 'unknown' || item.kind === 'map' || (item as RowShape).structure !== undefined
  if (hasFields && names.every((name) => typeof name === 'string')) return byFields(item, names)
  warnOfIgnored(NAME, key, 'takes only the names of fields in a list of objects; it compares whole items')
  return asWholes(item)
}

/** The forms of `listHasNoDuplicates`. */
export interface ListHasNoDuplicates {
  (): Checker<readonly unknown[]>
  <Name extends string, Row = { readonly [Key in Name]: unknown } | null>(
    ...names: (Name & NoInfer<unknown extends Row ? string : keyof NonNullable<Row>>)[]
  ): Checker<readonly Row[]>
}

/**
 * No two items are equal, or with `names`, no two rows agree in those fields. A row that has none of them is not compared.
 * @example param.new('items', line).list().withCheckers(param.listHasNoDuplicates('sku'))
 */
export const listHasNoDuplicates: ListHasNoDuplicates = builtIn(NAME, ['list'], ['...names: name'], behave)
