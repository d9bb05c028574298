import { Failure, MISSING } from '../../i18n/failure.js'
import { JsonSource } from '../../json/source.js'
import type { Declaration, SetModel } from '../../param/declare/declaration.js'
import { holdsSecret } from '../../param/declare/secrets.js'
import { demandOption } from '../config-error.js'
import { isSameValue, readSent } from '../read-sent.js'
import { readVariableFile } from './named-file.js'
import { isDocument, readNested, unusable } from './nested.js'
import { asPlain, declaredAt, dotted, insideOf, type Path, takesText } from './path.js'
import {
  ConfigSource,
  demandSourceOptions,
  type Findings,
  type Given,
  joined,
  oneValue,
  type Reader,
  type SourceOptions,
  Unusable,
  type Written,
} from './source.js'
import { joinWords, type Naming, Spellings } from './spelling.js'

/** Options of `fromEnv`. */
export interface EnvOptions extends SourceOptions {
  /** The variables to read. Default `process.env`. */
  env?: Readonly<Record<string, string | undefined>> | undefined
  /**
   * Whether `NAME_FILE` gives the value of `NAME` from a file, as with Docker's secrets. It does by default, but
   * only `true` says that no such variable is meant for something else, as `LOG_FILE` beside `LOG` may be.
   */
  files?: boolean | undefined
}

/** What ends the name of a variable that points at a file with the value. */
export const FILE_SUFFIX = '_FILE'

/** How settings are spelled as variables. */
export const VARIABLES: Naming = {
  spell: (key) => joinWords(key, '_').toUpperCase(),
  joints: ['__', '_'],
  isLoose: true,
}

function isJsonArray(text: string): boolean {
  try {
    return Array.isArray(JSON.parse(text))
  } catch {
    return false
  }
}

/** A variable cannot be repeated as a key can, so a list needs a way to hold several items. */
function toSent({ list, type, nullable }: Declaration, text: string): unknown[] {
  if (list === undefined) return [text]
  if (text === '') return nullable ? [null] : []
  if (isJsonArray(text)) return [new JsonSource(text.trim())]
  const holdsCommas =
    type.pairs !== undefined || type.name === 'json' || type.samples.valid.join('').includes(',')
  return list.separator !== undefined || holdsCommas ? [text] : text.split(',')
}

function readVariable(path: Path, text: string, written: Written): Findings {
  const declaration = declaredAt(path)
  if (insideOf(declaration) !== undefined) return readNested(path, text, written)
  return oneValue(path, written, () => toSent(declaration, text))
}

/** What `NAME_FILE` gives. In a file, the items of a list may also stand one to a line. */
function readPointer(path: Path, file: string, pointer: Written): Findings {
  const declaration = declaredAt(path)
  if (declaration.type.upload) return readVariable(path, file, pointer)
  const written = { ...pointer, isFromFile: true }
  const sent = (): unknown[] => {
    const text = readVariableFile(declaration, file)
    const isLines = (declaration.list ?? declaration.type.pairs) && text.includes('\n') && !isJsonArray(text)
    return isLines
      ? text
          .split('\n')
          .map((line) => line.trim())
          .filter(Boolean)
      : toSent(declaration, text)
  }
  if (insideOf(declaration) === undefined) return oneValue(path, written, sent)
  try {
    return readNested(path, readVariableFile(declaration, file), written)
  } catch (error) {
    return unusable(path, written, error)
  }
}

/** Whether the `text` of `NAME` gives a plain setting a value, and what `NAME_FILE` gives is not the same. */
function givesWay({ given: [inFile] }: Findings, declaration: Declaration, text: string): boolean {
  if (declaration.type.upload || insideOf(declaration) !== undefined) return false
  const own = readSent(declaration, toSent(declaration, text))
  if (own instanceof Failure) return own !== MISSING
  try {
    const theirs = readSent(declaration, (inFile as Given).sent())
    return theirs instanceof Failure || !isSameValue(declaration, own, theirs)
  } catch (error) {
    if (error instanceof Unusable) return true
    throw error
  }
}

const isSecret = (path: Path): boolean =>
  path.some(({ declaration }) => declaration.secret) || holdsSecret(declaredAt(path))

const isRequired = (path: Path): boolean =>
  path.every(({ declaration }) => declaration.presence === 'required')

/** The name with single underscores, unless that would set another setting. */
function variableFor(path: Path, set: SetModel): string {
  const spellings = new Spellings([set], VARIABLES)
  const [short, long] = ['_', '__'].map((joint) => spellings.write(path, joint)) as [string, string]
  return spellings.owners(short).every((owner) => owner.length === path.length) ? short : long
}

/**
 * Values from environment variables: `pageSize` from `SHOP_PAGE_SIZE`, or without a prefix from `PAGE_SIZE`,
 * and `db.host` from `DB_HOST` or `DB__HOST`.
 * @example fromEnv('SHOP')
 */
export function fromEnv(prefix?: string, options?: EnvOptions): ConfigSource
export function fromEnv(options: EnvOptions): ConfigSource
export function fromEnv(first: string | EnvOptions = '', second: EnvOptions = {}): ConfigSource {
  const [prefix, options] = typeof first === 'string' ? [first, second] : ['', first]
  demandSourceOptions('fromEnv', options, 'env', 'files')
  const { env = process.env, files = true } = options
  demandOption(typeof files === 'boolean', 'files must be true or false')
  demandOption(typeof env === 'object' && env !== null, 'env must be an object like process.env')
  const lead = prefix === '' || prefix.endsWith('_') ? prefix : `${prefix}_`
  const warned = new Set<string>()

  const read: Reader['read'] = (set, others) => {
    const ours = new Spellings([set], VARIABLES)
    const theirs = new Spellings(
      others.filter((other) => other !== set),
      VARIABLES,
    )
    const known = new Spellings([set, ...others], VARIABLES)
    // A setting such as logFile keeps LOG_FILE for itself, but a record does not take it as the entry "log_file".
    const isPointer = (name: string): boolean =>
      files &&
      name.endsWith(FILE_SUFFIX) &&
      known.has(name.slice(0, -FILE_SUFFIX.length)) &&
      known.owners(name).every((path) => path.at(-1)?.kind === 'entry')
    const settingIn = (name: string): string => (isPointer(name) ? name.slice(0, -FILE_SUFFIX.length) : name)

    // LOG_FILE may name where the log goes, and have nothing to do with a setting `log`.
    const readFileVariable = (path: Path, file: string, written: Written): Findings => {
      const { key: origin } = written
      const plain = origin.slice(0, -FILE_SUFFIX.length)
      const found = readPointer(path, file, written)
      const isMeant = options.files === true || isSecret(path)
      const isRival = isMeant || (lead !== '' && isRequired(path))
      if (!isRival && env[plain] && givesWay(found, declaredAt(path), String(env[plain]))) {
        const message = `"${origin}" is unused, since ${plain} is set`
        return { given: [], unused: [{ key: origin, suggestion: undefined, message }] }
      }
      if (!isMeant && !env[plain] && !isRequired(path) && !warned.has(origin)) {
        warned.add(origin)
        process.emitWarning(
          `${dotted(path)} is read from the file that ${origin} names; pass files: true to fromEnv if that is meant, or files: false if not`,
          { code: 'FST_PARAM_VALUE_FROM_FILE' },
        )
      }
      return found
    }

    const readName = (spelt: string): Findings[] => {
      const name = spelt.slice(lead.length).toUpperCase()
      const origin = lead + name
      // A name in another letter case is read on Windows, and is a slip anywhere else.
      if (env[origin] === undefined || !known.has(settingIn(name)))
        return lead === '' ? [] : [{ given: [], unused: [known.unused(spelt, lead)] }]
      const text = String(env[origin])
      const setting = settingIn(name)
      const shown = lead + known.shown(setting) + name.slice(setting.length)
      const paths = ours.find(setting, shown)
      const written = { key: origin, origin: shown, variable: origin }
      // Compose files pass a variable that is not set on as an empty one, so of the two an empty one gives way.
      if (isPointer(name))
        return text === '' ? [] : paths.map((path) => readFileVariable(path, text, written))
      if (text === '' && isPointer(name + FILE_SUFFIX) && env[origin + FILE_SUFFIX]) return []
      // The system's USER or MAIL is not meant for an object of that name.
      const isForeign = (path: Path): boolean =>
        lead === '' && !isDocument(text) && !takesText(asPlain(declaredAt(path))) && !/^(?:null)?$/.test(text)
      return paths.filter((path) => !isForeign(path)).map((path) => readVariable(path, text, written))
    }

    const names = Object.keys(env).filter(
      (name) => env[name] !== undefined && name.toUpperCase().startsWith(lead.toUpperCase()),
    )
    // NAME comes before NAME_FILE, so that a conflict reads the same in whatever order they were set.
    const ordered = names.toSorted(
      (a, b) => Number(a.endsWith(FILE_SUFFIX)) - Number(b.endsWith(FILE_SUFFIX)),
    )
    const { given, unused } = joined(ordered.flatMap(readName))
    return {
      given,
      unused,
      isShared: (key) => (lead === '' && key in env) || theirs.has(settingIn(key.slice(lead.length))),
    }
  }

  return new ConfigSource({ kind: 'env', read, usage: (path, set) => lead + variableFor(path, set) }, options)
}
