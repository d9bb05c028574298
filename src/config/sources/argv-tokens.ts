import { parseArgs } from 'node:util'
import { asPlain, declaredAt, type Path } from './path.js'
import type { Spellings } from './spelling.js'

/** An option with its value, or an argument that belongs to none. */
export type Token = NonNullable<ReturnType<typeof parseArgs>['tokens']>[number]

/** An option, with its value if it has one. */
export type OptionToken = Extract<Token, { kind: 'option' }>

/** Whether an option can stand without a value. */
export const isSwitch = (path: Path): boolean => asPlain(declaredAt(path)).type.kind === 'bool'

/** The name of the switch that `--no-name` turns off. */
export function negated(name: string, known: Spellings): string | undefined {
  const rest = name.slice(3)
  const isNegation = name.startsWith('no-') && !known.has(name) && known.owners(rest).some(isSwitch)
  return isNegation ? rest : undefined
}

/** Whether the "=" after an unknown name is part of the value of its letter `taker`, as in `-oa=b` and `-fdark=off`. */
function holdsEquals(name: string, taker: string, known: Spellings): boolean {
  const types = known.owners(taker).map((path) => declaredAt(path).type)
  if (name.indexOf(taker) === name.length - taker.length) return false
  if (types.some(({ pairs }) => pairs)) return true
  // Beside `h` and `host`, "-hots=a" is a misspelt name.
  const { suggestion = '' } = known.unused(name)
  const isSlip = name.length > 3 && suggestion.length > 1 && suggestion[0] === name[0]
  return !isSlip && types.some(({ kind }) => kind !== 'number' && kind !== 'date')
}

/** Whether an argument with one dash is a whole name, as Go's flags are, rather than letters as in `-p80`. */
function isWholeName(arg: string, next: string | undefined, known: Spellings): boolean {
  const [, name, equals] = /^-(\p{L}[\p{L}\p{N}_.-]*)(=|$)/u.exec(arg) ?? []
  if (name === undefined || (name.length === 1 && !equals)) return false
  if (known.has(name) || name === 'help' || negated(name, known) !== undefined) return true
  const taker = [...name].find((letter) => !known.owners(letter).some(isSwitch))
  if (equals) return taker === undefined || !holdsEquals(name, taker, known)
  // A misspelt name must not be read as a letter with a value, as "-prot 80" would be.
  const isLetters = taker === undefined || (known.has(taker) && (next === undefined || next.startsWith('-')))
  return name.length > 3 && !isLetters && known.unused(name).suggestion !== undefined
}

/** The arguments before `--`, split by what each known option takes. */
export function tokenize(argv: readonly string[], known: Spellings): Token[] {
  const end = argv.indexOf('--')
  const written = end === -1 ? argv : argv.slice(0, end)
  const args = written.map((arg, at) => (isWholeName(arg, written[at + 1], known) ? `-${arg}` : arg))
  // The names within a record are the operator's own, so the options are worked out from the arguments.
  const names = args.flatMap((arg) =>
    arg.startsWith('--') ? arg.slice(2).split('=', 1) : arg.startsWith('-') ? [...arg] : [],
  )
  const options = Object.fromEntries(
    [...new Set(names)].map((name) => [
      name,
      { type: known.owners(name).every(isSwitch) ? 'boolean' : 'string' } as const,
    ]),
  )
  return parseArgs({ args, options, strict: false, tokens: true }).tokens.map((token) =>
    token.kind === 'option' && args[token.index] !== written[token.index]
      ? { ...token, rawName: token.rawName.slice(1) }
      : token,
  )
}
