import type { SetModel } from '../../param/declare/declaration.js'
import { demandOption, errorAt } from '../config-error.js'
import { refuse } from '../document/node.js'
import { parseTree } from '../document/parse.js'
import { fileName, readSavedText } from '../document/saved-text.js'
import { fromEnv } from './env.js'
import { envFileReader, isEnvFile, startsAsDocument } from './env-file.js'
import { TreeReader } from './nested.js'
import { dotted, holdsSecretRecord } from './path.js'
import { ConfigSource, demandSourceOptions, type Reader, type SourceOptions } from './source.js'

/** Options of `fromFile`. */
export interface FileOptions extends SourceOptions {
  /** A file that does not exist sets nothing, where it would otherwise be an error. */
  optional?: boolean | undefined
  /** What the names in a `.env` file start with, or `''`. With it, a file of any name is read as one. */
  prefix?: string | undefined
  /** For a `.env` file, as in `fromEnv`: whether `NAME_FILE` gives the value of `NAME` from a file. */
  files?: boolean | undefined
}

/**
 * Values from a YAML or JSON file that maps parameters' keys, aliases or names to values, or from a `.env` file.
 * @example fromFile('/etc/shop/defaults.yaml', { optional: true })
 */
export function fromFile(path: string | URL, options: FileOptions = {}): ConfigSource {
  demandOption(path instanceof URL || (typeof path === 'string' && path !== ''), 'fromFile needs a path')
  demandSourceOptions('fromFile', options, 'optional', 'prefix', 'files')
  const file = fileName(path)
  const { prefix = '', files } = options
  demandOption(typeof prefix === 'string', 'prefix must be text, such as "SHOP"')
  const isEnv = options.prefix !== undefined || isEnvFile(file)
  demandOption(isEnv || files === undefined, 'files is an option for a .env file')
  const nameOf: Reader['usage'] = isEnv ? fromEnv(prefix, { env: {}, files }).reader.usage : dotted

  const read: Reader['read'] = (set, others) => {
    const text = readSavedText(file)
    if (text === undefined && !options.optional)
      throw errorAt('FST_PARAM_BAD_FILE', { file }, 'there is no such file')
    if (isEnv && (options.prefix !== undefined || !startsAsDocument(text ?? '')))
      return envFileReader(text ?? '', file, prefix, files)(set, others)
    const members = [set, ...others].flatMap((one) => one.members)
    const root = parseTree(
      text ?? '',
      file,
      members.some(({ declaration }) => holdsSecretRecord(declaration)),
    )
    if (root !== undefined && root.kind !== 'map')
      refuse(root, 'the file must map names to values, as in "pageSize: 50"')
    const readFor = (sets: readonly SetModel[]): TreeReader => {
      const reader = new TreeReader()
      for (const one of sets) if (root !== undefined) reader.takeMembers(one, [], root)
      return reader
    }
    const ours = readFor([set])
    const theirs = readFor(others.filter((other) => other !== set))
    const isShared = (key: string): boolean => theirs.claimed.has(key)
    // A slip may be nearest to a name in one of the other sets.
    const hints = new Map(theirs.unused().map((one) => [one.key, one]))
    const unused = ours.unused().map((one) => (one.suggestion === undefined && hints.get(one.key)) || one)
    return { given: ours.given, unused, isShared }
  }

  return new ConfigSource(
    { kind: 'file', read, usage: (path, set) => `${nameOf(path, set)} in ${file}` },
    { ...options, onUnused: options.onUnused ?? 'throw' },
  )
}
