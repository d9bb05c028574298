import { demandOption, describePlace, errorAt } from '../config-error.js'
import { locating, placeOf, refuse } from '../document/node.js'
import { parseTree } from '../document/parse.js'
import { fileName, readSavedText } from '../document/saved-text.js'
import { toSent } from '../document/sent.js'
import {
  ConfigSource,
  demandSourceOptions,
  type Findings,
  type Given,
  type Reader,
  type SourceOptions,
} from './source.js'
import { Spellings } from './spelling.js'

/** Options of `fromFile`. */
export interface FileOptions extends SourceOptions {
  /** A file that does not exist sets nothing, where it would otherwise be an error. */
  optional?: boolean | undefined
}

/**
 * Values from a YAML or JSON file that maps parameters' keys, aliases or names to values.
 * @example fromFile('/etc/shop/defaults.yaml', { optional: true })
 */
export function fromFile(path: string | URL, options: FileOptions = {}): ConfigSource {
  demandOption(path instanceof URL || (typeof path === 'string' && path !== ''), 'fromFile needs a path')
  demandSourceOptions('fromFile', options, 'optional')
  const file = fileName(path)

  const read: Reader['read'] = (members, others) => {
    const text = readSavedText(file)
    if (text === undefined && !options.optional)
      throw errorAt('FST_PARAM_BAD_FILE', { file }, 'there is no such file')
    const root = parseTree(text ?? '', file)
    if (root !== undefined && root.kind !== 'map')
      refuse(root, 'the file must map names to values, as in "pageSize: 50"')
    const ours = new Spellings(members, String)
    const known = new Spellings([...members, ...others], String)
    const given: Given[] = []
    const unused: Findings['unused'][number][] = []
    for (const [name, { key, value }] of root?.fields ?? []) {
      const place = placeOf(key)
      const origin = describePlace({ file, line: place.line })
      const member = ours.find(name, origin)
      if (member !== undefined)
        given.push({
          member,
          sent: [locating(value, () => toSent(member.declaration, value))],
          origin,
          place,
        })
      else if (!known.has(name)) unused.push({ ...known.unused(name, '', `${origin}: `), place })
    }
    return { given, unused }
  }

  return new ConfigSource(
    { kind: 'file', read, usage: ({ declaration }) => `${declaration.key} in ${file}` },
    { ...options, onUnused: options.onUnused ?? 'throw' },
  )
}
