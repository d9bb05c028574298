import { readTruth } from '../../types/text/bool.js'
import { ConfigError, demandOption } from '../config-error.js'
import { isSwitch, negated, type OptionToken, type Token, tokenize } from './argv-tokens.js'
import { isDocument, readNested } from './nested.js'
import { asPlain, declaredAt, dotted, insideOf, isSamePath, type Path, takesText } from './path.js'
import {
  ConfigSource,
  demandSourceOptions,
  type Findings,
  joined,
  oneValue,
  type Reader,
  type SourceOptions,
  type UnusedKey,
} from './source.js'
import { joinWords, type Naming, Spellings } from './spelling.js'

/** Options of `fromArgv`. */
export interface ArgvOptions extends SourceOptions {
  /** The arguments to read. Default `process.argv.slice(2)`. */
  argv?: readonly string[] | undefined
  /** Gets the help when `readConfig` finds `--help` or `-h`. Default: print it and exit with status 0. */
  onHelp?: ((help: string) => void) | undefined
}

/** The command line as a source. */
export interface ArgvSource extends ConfigSource {
  /** The arguments after `--`, as they were given. */
  readonly rest: readonly string[]
}

const OPTIONS: Naming = {
  // -v and -V are different options.
  spell: (key) => (key.length === 1 ? key : joinWords(key, '-')),
  joints: ['.', '-'],
}

const optionFor = (path: Path): string => new Spellings([], OPTIONS).write(path, '.')

/** One option on the command line. `origin` is what messages call it. */
type Use = OptionToken & { readonly isNegated: boolean; readonly origin: string }

function printAndExit(help: string): void {
  process.stdout.write(help)
  process.exit(0)
}

function isHelp(token: Token, known: Spellings): boolean {
  return (
    token.kind === 'option' && ['--help', '-help', '-h'].includes(token.rawName) && !known.has(token.name)
  )
}

function textFor({ origin, value, inlineValue, isNegated }: Use, path: Path): string {
  const refuse = (cause: string): never => {
    throw new ConfigError('FST_PARAM_BAD_SETTING', `${origin} ${cause}`, {}, dotted(path))
  }
  if (isNegated) return value === undefined ? 'false' : refuse('takes no value')
  if (isSwitch(path)) return value ?? 'true'
  if (value !== undefined && (inlineValue || !/^-[^\d.,]/.test(value))) return value
  return refuse(`needs a value; write one that starts with a dash as --${optionFor(path)}=value`)
}

/** What all uses of one option give: a list takes every value, and any other setting the last. */
function readUses(path: Path, all: readonly Use[]): Findings {
  const declaration = declaredAt(path)
  const { list, type, onRepeat } = declaration
  const at = onRepeat === 'first' ? 0 : all.length - 1
  const kept = <T>(items: readonly T[]): readonly T[] =>
    (list ?? type.pairs) ? items : items.slice(at, at + 1)
  const { rawName, origin } = kept(all)[0] as Use
  const written = { key: rawName, origin }
  const sent = (): readonly string[] => kept(all.map((use) => textFor(use, path)))
  if (insideOf(declaration) === undefined) return oneValue(path, written, sent)
  const texts = sent()
  const rows = texts.map((text) => (isDocument(text) ? text : JSON.stringify(text)))
  return readNested(path, texts.length === 1 ? (texts[0] as string) : `[${rows}]`, written)
}

function readTokens(tokens: readonly Token[], ours: Spellings, known: Spellings): Findings {
  const uses: { path: Path; all: Use[] }[] = []
  const unused = new Map<number, UnusedKey>()
  for (let at = 0; at < tokens.length; at++) {
    let token = tokens[at] as Token
    if (token.kind !== 'option') {
      // Its text is not shown, since it may be the rest of a secret.
      const key = `argument ${token.index + 1}`
      const message = `${key} is unused, since it belongs to no option`
      unused.set(token.index, { key, suggestion: undefined, message })
      continue
    }
    const turnedOff = negated(token.name, known)
    const name = turnedOff ?? token.name
    const next = tokens[at + 1]
    // parseArgs gives neither a switch nor an unknown option the word after it.
    if (token.value === undefined && next?.kind === 'positional') {
      if (!known.has(name) || readTruth(next.value) !== undefined) {
        token = { ...token, value: next.value, inlineValue: false }
        at++
      }
    }
    const origin = token.rawName.slice(0, -name.length) + known.shown(name)
    for (const path of ours.find(name, origin)) {
      const use = { ...token, origin, isNegated: turnedOff !== undefined }
      const earlier = uses.find((one) => isSamePath(one.path, path))
      if (earlier === undefined) uses.push({ path, all: [use] })
      else earlier.all.push(use)
    }
    if (!known.has(name) && !isHelp(token, known) && !unused.has(token.index))
      unused.set(token.index, known.unused(token.rawName, /^-[^-]./.test(token.rawName) ? '-' : '--'))
  }
  return joined([
    ...uses.map(({ path, all }) => readUses(path, all)),
    { given: [], unused: [...unused.values()] },
  ])
}

function usage(path: Path): string {
  const name = optionFor(path)
  if (isSwitch(path)) return name.startsWith('no-') ? `--${name}` : `--[no-]${name}`
  const declaration = asPlain(declaredAt(path))
  return `--${name} <${takesText(declaration) ? declaration.type.name : 'json'}>`
}

/**
 * Values from the command line: `pageSize` from `--page-size 50`, a bool from `--verbose` or
 * `--no-verbose`, a list from a repeated option, and `db.host` from `--db.host`.
 */
export function fromArgv(options?: ArgvOptions): ArgvSource
export function fromArgv(argv: readonly string[], options?: Omit<ArgvOptions, 'argv'>): ArgvSource
export function fromArgv(first: ArgvOptions | readonly string[] = {}, second: ArgvOptions = {}): ArgvSource {
  const options = Array.isArray(first) ? { ...second, argv: first } : (first as ArgvOptions)
  demandSourceOptions('fromArgv', options, 'argv', 'onHelp')
  const { argv = process.argv.slice(2), onHelp = printAndExit } = options
  demandOption(
    Array.isArray(argv) && argv.every((arg) => typeof arg === 'string'),
    'argv must be a list of texts',
  )
  demandOption(typeof onHelp === 'function', 'onHelp must be a function')

  const reader: Reader = {
    kind: 'argv',
    read(set, others) {
      const known = new Spellings([set, ...others], OPTIONS)
      const theirs = new Spellings(
        others.filter((other) => other !== set),
        OPTIONS,
      )
      const findings = readTokens(tokenize(argv, known), new Spellings([set], OPTIONS), known)
      return { ...findings, isShared: (key) => theirs.has(key.replace(/^--?/, '')) }
    },
    usage,
    helpRequest(set) {
      const known = new Spellings([set], OPTIONS)
      return tokenize(argv, known).some((token) => isHelp(token, known)) ? onHelp : undefined
    },
  }
  const end = argv.indexOf('--')
  return Object.assign(new ConfigSource(reader, options), { rest: end === -1 ? [] : argv.slice(end + 1) })
}
