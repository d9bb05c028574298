import { isAlteredAsNumber } from '../../json/source.js'

/** The most characters in one text of checkers. */
export const MAX_LENGTH = 10_000

/** The most brackets open at once. */
const MAX_DEPTH = 16

/** Throws the error for a cause at an offset in the text. */
export type Fail = (at: number, cause: string) => never

/** A name, with its arguments if it has brackets, and the calls chained to it. */
export interface Call {
  readonly kind: 'call'
  readonly at: number
  readonly name: string
  /** Whether it was written `param.name`, which never means the app's own. */
  readonly qualified: boolean
  readonly args: readonly Expression[] | undefined
  readonly modifiers: readonly Call[]
}

interface Literal {
  readonly kind: 'literal'
  readonly at: number
  readonly value: string | number | bigint | boolean
  /** As written, where only its size made it a bigint. */
  readonly digits?: string
}

/** An argument. */
export type Expression =
  | Call
  | Literal
  | { readonly kind: 'list' | 'sum'; readonly at: number; readonly items: readonly Expression[] }
  | { readonly kind: 'object'; readonly at: number; readonly fields: ReadonlyMap<string, Expression> }

const NAME = /[\p{L}_$][\p{L}\p{N}_$]*/uy
const NUMBER = /[+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+|n)?/iy
const SPACE = /\s*/y
const ESCAPE = /\\(?:[\\"'nrt]|u[\da-fA-F]{4})/y
const CONTROLS: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' }

/** Whether text can stand as a name. */
export function isName(text: string): boolean {
  NAME.lastIndex = 0
  return NAME.exec(text)?.[0] === text
}

class Parser {
  readonly #text: string
  readonly #fail: Fail
  #at = 0
  #depth = 0

  constructor(text: string, fail: Fail) {
    this.#text = text
    this.#fail = fail
  }

  /** Items up to `close`, which is empty for the end of the text. A comma may trail. */
  series<T>(close: string, item: () => T): T[] {
    const items: T[] = []
    while (this.#peek() !== close) {
      items.push(item())
      if (!this.#take(',') && this.#peek() !== close)
        this.#expected(close === '' ? '","' : `"," or "${close}"`)
    }
    this.#at += close.length
    return items
  }

  call(): Call {
    const first = this.#invocation()
    const qualified = first.name === 'param' && first.args === undefined && this.#take('.')
    const call = qualified ? this.#invocation() : first
    const modifiers: Call[] = []
    while (this.#take('.')) modifiers.push(this.#invocation())
    return { ...call, qualified, modifiers }
  }

  #invocation(): Call {
    this.#peek()
    const at = this.#at
    const name = this.#match(NAME) ?? this.#expected('a name')
    const args = this.#peek() === '(' ? this.#bracketed(')', () => this.#sum()) : undefined
    return { kind: 'call', at, name, qualified: false, args, modifiers: [] }
  }

  #sum(): Expression {
    const first = this.#term()
    const items = [first]
    while (this.#take('+')) items.push(this.#term())
    return items.length === 1 ? first : { kind: 'sum', at: first.at, items }
  }

  #term(): Expression {
    const char = this.#peek()
    const at = this.#at
    if (char === '[') return { kind: 'list', at, items: this.#bracketed(']', () => this.#sum()) }
    if (char === '{') return { kind: 'object', at, fields: this.#fields() }
    const value = this.#string() ?? this.#number()
    if (typeof value === 'bigint' && this.#text[this.#at - 1] !== 'n')
      return { kind: 'literal', at, value, digits: String(value) }
    if (value !== undefined) return { kind: 'literal', at, value }
    if (char === '/') this.#fail(at, 'a pattern is written in quotes, not between slashes')
    const word = this.#match(NAME) ?? this.#expected('a value')
    if (word === 'true' || word === 'false') return { kind: 'literal', at, value: word === 'true' }
    this.#at = at
    return this.call()
  }

  #fields(): Map<string, Expression> {
    const fields = new Map<string, Expression>()
    this.#bracketed('}', () => {
      const at = this.#at
      const name = this.#string() ?? this.#match(NAME) ?? this.#match(/\d+/y) ?? this.#expected('a name')
      if (fields.has(name)) this.#fail(at, 'this name is there twice; keep one')
      if (!this.#take(':')) this.#expected('":"')
      fields.set(name, this.#sum())
    })
    return fields
  }

  #bracketed<T>(close: string, item: () => T): T[] {
    if (++this.#depth > MAX_DEPTH)
      this.#fail(this.#at, `this is nested deeper than the limit of ${MAX_DEPTH} brackets`)
    this.#at++
    const items = this.series(close, item)
    this.#depth--
    return items
  }

  #number(): number | bigint | undefined {
    const at = this.#at
    const literal = this.#match(NUMBER)
    if (literal === undefined) return undefined
    if (/[\w:.-]/.test(this.#text.charAt(this.#at)))
      this.#fail(at, 'this is not a number; put a date or a duration in quotes, as in "1h"')
    const digits = /^([+-]?\d+)(n?)$/.exec(literal)
    if (digits !== null && (digits[2] === 'n' || !Number.isSafeInteger(Number(literal))))
      return BigInt(digits[1] as string)
    return isAlteredAsNumber(literal) ? this.#fail(at, 'this number cannot be held exactly') : Number(literal)
  }

  #string(): string | undefined {
    const start = this.#at
    const quote = this.#text.charAt(start)
    if (quote !== '"' && quote !== "'" && quote !== '`') return undefined
    let value = ''
    let [hasSingle, hasDouble] = [false, false]
    for (this.#at++; this.#text[this.#at] !== quote; ) {
      if (this.#at >= this.#text.length) this.#fail(start, `this text has no closing ${quote}`)
      const escaped = quote === '`' ? undefined : this.#match(ESCAPE)?.slice(1)
      if (escaped === undefined) {
        // Any other backslash stays, so that a pattern such as "\d+\b" means what it says.
        hasSingle ||= this.#text[this.#at] === '\\'
        value += this.#text[this.#at++]
      } else if (escaped.length > 1) value += String.fromCharCode(Number.parseInt(escaped.slice(1), 16))
      else value += CONTROLS[escaped] ?? escaped
      hasDouble ||= escaped === '\\'
    }
    if (hasSingle && hasDouble)
      this.#fail(
        start,
        'this text has both single and doubled backslashes; double them all, or put it in backticks',
      )
    this.#at++
    return value
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at
    const found = pattern.exec(this.#text)?.[0]
    this.#at += found?.length ?? 0
    return found
  }

  /** The next character that is not space; empty at the end. */
  #peek(): string {
    this.#match(SPACE)
    return this.#text.charAt(this.#at)
  }

  #take(char: string): boolean {
    const isNext = this.#peek() === char
    if (isNext) this.#at++
    return isNext
  }

  #expected(what: string): never {
    const [char] = this.#text.slice(this.#at, this.#at + 2)
    const found = char === undefined ? 'the end of the text' : JSON.stringify(char)
    const mend = /[‘’“”„]/.test(found) ? '; use straight quotes' : ''
    return this.#fail(this.#at, `expected ${what}, but found ${found}${mend}`)
  }
}

/** Reads calls separated by commas, in one pass. It looks up no name. */
export function parseCalls(text: string, fail: Fail): Call[] {
  if (text.length > MAX_LENGTH)
    fail(MAX_LENGTH, `the text is longer than the limit of ${MAX_LENGTH} characters`)
  const parser = new Parser(text, fail)
  return parser.series('', () => parser.call())
}
