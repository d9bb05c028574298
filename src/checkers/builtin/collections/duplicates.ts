import { allFailures, Failure } from '../../../i18n/failure.js'
import { clause, type Message, say, series, type Vars } from '../../../i18n/message.js'
import { hint } from '../../../i18n/nearest.js'
import { pausable } from '../../../limits/steps.js'
import { warnOfIgnored } from '../../core/arguments.js'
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
const WHOLE_RULE = worded(NAME)

/** The rows of a CSV file may be too many to compare without a pause. */
const ITEMS_PER_STEP = 1000

const samples = (like: List): List[] => [
  like.slice(0, 1),
  like.length > 1 ? like.with(1, like[0]) : [like[0], like[0]],
]

function asWholes(item: Shape): Behaviour<List> {
  const message = WHOLE_RULE(false)
  return {
    test: pausable(function* (items: List) {
      const seen = new Set()
      for (let at = 0; at < items.length; at++) {
        if (seen.add(identity(items[at])).size <= at) return new Failure(NAME, message, 400, at)
        if (seen.size % ITEMS_PER_STEP === 0) yield
      }
      return true
    }),
    rule: WHOLE_RULE,
    keywords: () =>
      item.kind === 'file' || typeof item.min === 'bigint' ? undefined : { uniqueItems: true },
    loose: item.kind === 'date' || item.canonical !== undefined,
    samples,
  }
}

/** Whether an item can have named fields. Where the items' type is not known, any of them may be a plain value. */
function isRow(item: unknown): boolean {
  return typeof item === 'object' && !Array.isArray(item) && !(item instanceof Date)
}

function byFields({ structure }: RowShape, names: readonly string[]): Behaviour<List> {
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
        if (!isRow(row)) {
          if (seen.size < seen.add(identity({ row })).size) continue
          return allFailures([...failures, new Failure(NAME, WHOLE_RULE(false), 400, at)])
        }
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

/** Why the arguments are no names of these items' fields, if they are not. */
function faultOfNames({ kind, structure }: RowShape, names: readonly unknown[]): string | undefined {
  const hasFields = kind === 'unknown' || kind === 'map' || structure !== undefined
  if (!hasFields || !names.every((name) => typeof name === 'string'))
    return 'takes only the names of fields in a list of objects'
  // A lazy set may still be under construction, and a loose one has fields beyond its own.
  const set = structure?.isLazy ? undefined : structure?.set
  const known = set?.loose === false ? set.members.map(({ name }) => name) : names
  const stranger = names.find((name) => !known.includes(name))
  return stranger === undefined
    ? undefined
    : `names "${stranger}", but the rows have no such name (${hint(stranger, known)})`
}

function behave({ key, shape: { item = UNKNOWN } }: Target, ...given: unknown[]): Behaviour<List> {
  const names = given.filter((name) => name !== undefined)
  if (names.length === 0) return asWholes(item)
  const fault = faultOfNames(item, names)
  if (fault === undefined) return byFields(item, names as string[])
  warnOfIgnored(NAME, key, `${fault}; it compares whole items`)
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
