import type { Member } from '../../param/declare/declaration.js'
import { readTruth } from '../../types/bool.js'
import { ConfigError, demandOption } from '../config-error.js'
import { isSwitch, negated, type OptionToken, type Token, tokenize } from './argv-tokens.js'
import {
  ConfigSource,
  demandSourceOptions,
  type Findings,
  type Given,
  type Reader,
  type SourceOptions,
  type UnusedKey,
} from './source.js'
import { joinWords, Spellings } from './spelling.js'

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

// -v and -V are different options.
const spell = (key: string): string => (key.length === 1 ? key : joinWords(key, '-'))

function printAndExit(help: string): void {
  process.stdout.write(help)
  process.exit(0)
}

function isHelp(token: Token, known: Spellings): boolean {
  return (
    token.kind === 'option' && ['--help', '-help', '-h'].includes(token.rawName) && !known.has(token.name)
  )
}

function textFor({ rawName, value, inlineValue }: OptionToken, member: Member, isNegated: boolean): string {
  const refuse = (cause: string): never => {
    throw new ConfigError('FST_PARAM_BAD_SETTING', `${rawName} ${cause}`, {}, member.declaration.key)
  }
  if (isNegated) return value === undefined ? 'false' : refuse('takes no value')
  if (isSwitch(member)) return value ?? 'true'
  if (value !== undefined && (inlineValue || !/^-[^\d.,]/.test(value))) return value
  return refuse(
    `needs a value; write one that starts with a dash as --${spell(member.declaration.key)}=value`,
  )
}

function readTokens(tokens: readonly Token[], ours: Spellings, known: Spellings): Findings {
  const given = new Map<Member, Given & { sent: string[] }>()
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
    const member = ours.find(name, token.rawName)
    if (member !== undefined) {
      const { list, type, onRepeat } = member.declaration
      const value = textFor(token, member, turnedOff !== undefined)
      const earlier = given.get(member)
      if (earlier !== undefined && (list !== undefined || type.pairs !== undefined)) earlier.sent.push(value)
      else if (earlier === undefined || onRepeat !== 'first')
        given.set(member, { member, sent: [value], origin: token.rawName })
    } else if (!known.has(name) && !isHelp(token, known) && !unused.has(token.index)) {
      unused.set(token.index, known.unused(token.rawName, /^-[^-]./.test(token.rawName) ? '-' : '--'))
    }
  }
  return { given: [...given.values()], unused: [...unused.values()] }
}

/**
 * Values from the command line: `pageSize` from `--page-size 50`, a bool from `--verbose` or
 * `--no-verbose`, and a list from a repeated option.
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
    read(members, others) {
      const known = new Spellings([...members, ...others], spell)
      return readTokens(tokenize(argv, known), new Spellings(members, spell), known)
    },
    usage(member) {
      const name = spell(member.declaration.key)
      if (isSwitch(member)) return name.startsWith('no-') ? `--${name}` : `--[no-]${name}`
      return `--${name} <${member.declaration.type.name}>`
    },
    helpRequest(members) {
      const known = new Spellings(members, spell)
      return tokenize(argv, known).some((token) => isHelp(token, known)) ? onHelp : undefined
    },
  }
  const end = argv.indexOf('--')
  return Object.assign(new ConfigSource(reader, options), { rest: end === -1 ? [] : argv.slice(end + 1) })
}
