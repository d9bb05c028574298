import { Failure } from '../../i18n/failure.js'
import { clause, say } from '../../i18n/message.js'
import { detached } from '../../platform/detached.js'
import { readText } from '../../types/upload/text.js'
import type { Declaration, SetModel, Tabular } from '../declare/declaration.js'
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

/** What a cell gives to its column's parameter. A file cannot tell empty text from none, so a blank is not sent. */
function cellFor({ nullable, type }: Declaration, text: string): unknown {
  if (text.trim() === '') return nullable ? '' : undefined
  return type.name !== 'float' && ROUNDED.test(text) ? WAS_ROUNDED : detached(text)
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
    const header = findHeader(text, named ?? separator, keyIndex, budget)
    const fault = faultOfHeader(header, keyIndex)
    if (fault !== undefined) return yield fault
    const columns = header.keys.map((key) =>
      key === undefined ? undefined : keyIndex.locate(key, 'query', false)?.member.declaration,
    )
    this.#lines.length = 0
    let line = 0
    for (const cells of recordsOf(text, header.separator)) {
      line++
      if (cells === undefined) return yield new Failure('type', clause('csv.quote', { line: String(line) }))
      if (line <= header.line || cells.every((cell) => cell.trim() === '')) {
        if (line % 1024 === 0) yield
      } else if (this.#lines.push(line) > maxRows)
        return yield new Failure('limit', say('limit.maxRows', { max: maxRows }))
      else yield this.#takeIn(parent, cells, header, columns, keyIndex, budget)
    }
  }

  #takeIn(
    parent: Node,
    cells: readonly string[],
    { keys }: Header,
    columns: readonly (Declaration | undefined)[],
    keyIndex: KeyIndex,
    outer: Budget,
  ): Row {
    const node = this.rowAt(parent, this.#lines.length - 1)
    const budget = new Budget(outer.limits, outer.localeOf)
    const { source } = parent
    const sent: Sent[] = []
    for (const [at, cell] of cells.entries()) {
      const column = columns[at]
      const value = column && cellFor(column, cell)
      if (value !== undefined) sent.push({ value, source, key: keys[at] as string, rest: '' })
      // A separator that was not put in quotes has shifted the cells.
      else if (at >= keys.length && cell.trim() !== '') node.settle(TOO_MANY_CELLS)
    }
    node.inside = growFields(keyIndex, sent, node, budget)
    if (budget.fault !== undefined) node.settle(budget.fault.failure)
    return { node, budget }
  }
}
