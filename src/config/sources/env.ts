import { JsonSource } from '../../json/source.js'
import type { Declaration, Member } from '../../param/declare/declaration.js'
import { demandOption } from '../config-error.js'
import { readVariableFile } from './named-file.js'
import { ConfigSource, demandSourceOptions, type Given, type Reader, type SourceOptions } from './source.js'
import { joinWords, Spellings } from './spelling.js'

/** Options of `fromEnv`. */
export interface EnvOptions extends SourceOptions {
  /** The variables to read. Default `process.env`. */
  env?: Readonly<Record<string, string | undefined>> | undefined
  /** Whether `NAME_FILE` gives the value of `NAME` from a file, as with Docker's secrets. Default true. */
  files?: boolean | undefined
}

const FILE_SUFFIX = '_FILE'

const spell = (key: string): string => joinWords(key, '_').toUpperCase()

function isJsonArray(text: string): boolean {
  try {
    return Array.isArray(JSON.parse(text))
  } catch {
    return false
  }
}

/** A variable cannot be repeated as a key can, so a list needs a way to hold several items. */
function toSent({ list, type }: Declaration, text: string): unknown[] {
  if (list === undefined) return [text]
  if (text === '') return []
  if (isJsonArray(text)) return [new JsonSource(text.trim())]
  const holdsCommas =
    type.pairs !== undefined || type.name === 'json' || type.samples.valid.join('').includes(',')
  return list.separator !== undefined || holdsCommas ? [text] : text.split(',')
}

/** What `NAME_FILE` gives. In a file, the items of a list may also stand one to a line. */
function givenByFile(member: Member, path: string, origin: string): Given {
  const { declaration } = member
  if (declaration.type.upload) return { member, sent: [path], origin }
  const load = (): unknown[] => {
    const text = readVariableFile(declaration, path)
    const isLines = (declaration.list ?? declaration.type.pairs) && text.includes('\n') && !isJsonArray(text)
    return isLines
      ? text
          .split('\n')
          .map((line) => line.trim())
          .filter(Boolean)
      : toSent(declaration, text)
  }
  return { member, sent: [path], origin, load }
}

/**
 * Values from environment variables: `pageSize` from `SHOP_PAGE_SIZE`, or without a prefix from `PAGE_SIZE`.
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

  const read: Reader['read'] = (members, others) => {
    const ours = new Spellings(members, spell)
    const known = new Spellings([...members, ...others], spell)
    // A setting such as logFile keeps LOG_FILE for itself.
    const isPointer = (name: string): boolean =>
      files && name.endsWith(FILE_SUFFIX) && !known.has(name) && known.has(name.slice(0, -FILE_SUFFIX.length))
    const given = [...ours.entries()].flatMap(([spelling]): Given[] => {
      const origin = lead + spelling
      const text = env[origin]
      const path = isPointer(spelling + FILE_SUFFIX) ? env[origin + FILE_SUFFIX] : undefined
      const member = text === undefined && !path ? undefined : ours.find(spelling, origin)
      if (member === undefined) return []
      const direct = { member, sent: toSent(member.declaration, String(text)), origin }
      if (!path) return [direct]
      // Compose files pass a variable that is not set on as an empty one.
      return [...(text ? [direct] : []), givenByFile(member, String(path), origin + FILE_SUFFIX)]
    })
    // A name in another letter case is read on Windows, and is a slip anywhere else.
    const isUnused = (name: string): boolean => {
      const rest = name.slice(lead.length).toUpperCase()
      const isRead = (known.has(rest) || isPointer(rest)) && env[lead + rest] !== undefined
      return name.toUpperCase().startsWith(lead.toUpperCase()) && env[name] !== undefined && !isRead
    }
    const strangers = lead === '' ? [] : Object.keys(env).filter(isUnused)
    return { given, unused: strangers.map((name) => known.unused(name, lead)) }
  }

  return new ConfigSource(
    { kind: 'env', read, usage: ({ declaration }) => lead + spell(declaration.key) },
    options,
  )
}
