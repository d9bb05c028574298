import { JsonSource } from '../../json/source.js'
import type { Declaration } from '../../param/declare/declaration.js'
import { demandOption } from '../config-error.js'
import { ConfigSource, demandSourceOptions, type Given, type Reader, type SourceOptions } from './source.js'
import { joinWords, Spellings } from './spelling.js'

/** Options of `fromEnv`. */
export interface EnvOptions extends SourceOptions {
  /** The variables to read. Default `process.env`. */
  env?: Readonly<Record<string, string | undefined>> | undefined
}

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

/**
 * Values from environment variables: `pageSize` from `SHOP_PAGE_SIZE`, or without a prefix from `PAGE_SIZE`.
 * @example fromEnv('SHOP')
 */
export function fromEnv(prefix?: string, options?: EnvOptions): ConfigSource
export function fromEnv(options: EnvOptions): ConfigSource
export function fromEnv(first: string | EnvOptions = '', second: EnvOptions = {}): ConfigSource {
  const [prefix, options] = typeof first === 'string' ? [first, second] : ['', first]
  demandSourceOptions('fromEnv', options, 'env')
  const { env = process.env } = options
  demandOption(typeof env === 'object' && env !== null, 'env must be an object like process.env')
  const lead = prefix === '' || prefix.endsWith('_') ? prefix : `${prefix}_`

  const read: Reader['read'] = (members, others) => {
    const ours = new Spellings(members, spell)
    const known = new Spellings([...members, ...others], spell)
    const given = [...ours.entries()].flatMap(([spelling]): Given[] => {
      const origin = lead + spelling
      const text = env[origin]
      const member = text === undefined ? undefined : ours.find(spelling, origin)
      return member === undefined ? [] : [{ member, sent: toSent(member.declaration, String(text)), origin }]
    })
    // A name in another letter case is read on Windows, and is a slip anywhere else.
    const isUnused = (name: string): boolean => {
      const rest = name.slice(lead.length).toUpperCase()
      const isRead = known.has(rest) && env[lead + rest] !== undefined
      return name.toUpperCase().startsWith(lead.toUpperCase()) && env[name] !== undefined && !isRead
    }
    const strangers = lead === '' ? [] : Object.keys(env).filter(isUnused)
    return { given, unused: strangers.map((name) => known.unused(name, lead)) }
  }

  return new ConfigSource({ read, usage: ({ declaration }) => lead + spell(declaration.key) }, options)
}
