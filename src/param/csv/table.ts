import { Failure } from '../../i18n/failure.js'
import { clause, say } from '../../i18n/message.js'
import { detached } from '../../platform/detached.js'
import { readText } from '../../types/upload/text.js'
import type { SetModel, Tabular } from '../declare/declaration.js'
import { declarationsAt } from '../describe/tree.js'
import { growFields } from '../intake/grow.js'
import { type KeyIndex, keyIndexOf } from '../intake/key-index.js'
import type { Sent } from '../intake/sent.js'
import { Budget, Node } from '../intake/tree.js'
import { faultOfHeader, findHeader, type Header } from './header.js'
import { recordsOf } from './records.js'

/** What Excel makes of a long number, whose last digits are then gone. */
const ROUNDED = /^\s*-?\d(?:[.,]\d+)?E\+\d\d+\s*$/
const WAS_ROUNDED = new Failure('type', say('csv.rounded'))
const TOO_MANY_CELLS = new Failure('type', clause('csv.cells'))

/** One row as it was taken in. Each has the limits of a request to itself. */
export interface Row {
  readonly node: Node
  readonly budget: Budget
}

/** As many lines as a spreadsheet has. Without a bound, a file of line ends would cost seconds. */
const MOST_BLANK_LINES = 2 ** 20

/** What a column's cells are read for. */
interface Column {
  readonly key: string
  readonly isNullable: boolean
  readonly isFloat: boolean
}

function columnOf(key: string, set: SetModel): Column {
  const all = declarationsAt(set, key)
  const isKnown = all.length > 0
  return {
    key,
    isNullable: isKnown && all.every(({ nullable }) => nullable),
    isFloat: isKnown && all.every(({ type }) => type.name === 'float'),
  }
}

/** What a cell gives to its column's parameter. A file cannot tell empty text from none, so a blank is not sent. */
function cellFor({ isNullable, isFloat }: Column, text: string): unknown {
  if (text.trim() === '') return isNullable ? '' : undefined
  return !isFloat && ROUNDED.test(text) ? WAS_ROUNDED : detached(text)
}

/** Makes the function that takes a row's cells into its node. */
function intakeFor(
  { keys, headings }: Header,
  keyIndex: KeyIndex,
): (cells: readonly string[], row: Row) => Row {
  const bySet = new Map<SetModel, (Column | undefined)[]>()
  const sentFor = (cells: readonly string[], set: SetModel, source: Sent['source']): Sent[] => {
    const columns = bySet.get(set) ?? keys.map((key) => (key === undefined ? undefined : columnOf(key, set)))
    bySet.set(set, columns)
    const sent: Sent[] = []
    for (const [at, cell] of cells.entries()) {
      const column = columns[at]
      const value = column && cellFor(column, cell)
      if (column && value !== undefined) sent.push({ value, source, key: column.key, rest: '' })
    }
    return sent
  }
  const { set, tag } = keyIndex
  // A separator that was not put in quotes has shifted the cells.
  const isStray = (cell: string, at: number): boolean =>
    (at >= keys.length || (set.strict && headings[at]?.trim() === '')) && cell.trim() !== ''
  return (cells, row) => {
    const { node, budget } = row
    const { source } = node
    if (cells.some(isStray)) node.settle(TOO_MANY_CELLS)
    // One column may have another type in each branch of a variant.
    const branch = tag
      ? growFields(keyIndex, sentFor(cells, set, source), node, budget, false).keyIndex.set
      : set
    node.inside = growFields(keyIndex, sentFor(cells, branch, source), node, budget)
    if (budget.fault !== undefined) node.settle(budget.fault.failure)
    return row
  }
}

/** The text of a CSV file, which is a parameter's value until the walk has gone through its rows. */
export class Table {
  readonly #text: string
  /** For each row so far, its line as a spreadsheet numbers it. */
  readonly #lines: number[] = []

  constructor(text: string) {
    this.#text = text
  }

  /** The node of a row, with nothing in it. Rows are not kept, so an error that is found later gets a new one. */
  rowAt(parent: Node, position: number): Node {
    const node = new Node(
      parent,
      (parent.declaration.type.table as Tabular).row,
      undefined,
      position,
      position,
    )
    node.line = this.#lines[position]
    return node
  }

  /** Takes the rows in one by one. It gives nothing wherever it may be paused, and ends at a failure of the whole file. */
  *rows(parent: Node, budget: Budget): Generator<Row | Failure | undefined> {
    const { row, separator, maxRows = budget.limits.listItems } = parent.declaration.type.table as Tabular
    const keyIndex = keyIndexOf((row.type.structure as { set: SetModel }).set)
    const whole = yield* readText(this.#text)
    // Excel obeys this first line, and does not show it.
    const [first = '', named] = /^"?sep=([^"\n])"?[,;\t]*\n/i.exec(whole) ?? []
    const text = whole.slice(first.length)
    const header = yield* findHeader(text, named ?? separator, keyIndex, budget)
    const fault = faultOfHeader(header, keyIndex)
    if (fault !== undefined) return yield fault
    const takeIn = intakeFor(header, keyIndex)
    this.#lines.length = 0
    let line = 0
    for (const cells of recordsOf(text, header)) {
      line++
      if (cells === undefined) return yield new Failure('type', clause('csv.quote', { line: String(line) }))
      const isData = line > header.line && cells.some((cell) => cell.trim() !== '')
      const count = isData ? this.#lines.push(line) : this.#lines.length
      if (count > maxRows || line - count > MOST_BLANK_LINES)
        return yield new Failure('limit', say('limit.maxRows', { max: maxRows }))
      yield isData
        ? takeIn(cells, {
            node: this.rowAt(parent, count - 1),
            budget: new Budget(budget.limits, budget.localeOf),
          })
        : undefined
    }
  }
}
