import { UsageError } from '../errors/usage-error.js'
import type { Reading } from './merge/layer.js'
import type { Setting } from './merge/merger.js'
import { showValue } from './read-sent.js'
import { namesFiles, pathsIn } from './sources/named-file.js'
import { declaredAt, masked, type Path } from './sources/path.js'

/** One value that a setting was given. */
export interface SettingValue {
  readonly source: 'file' | 'env' | 'argv' | 'default'
  /** The variable, the option, or the file and line. A default has none, unless `withDefaultsFrom` set it. */
  readonly origin?: string
  /** The value as text, before its checkers; of a file, the path. A secret has none, nor has what `NAME_FILE` gave. */
  readonly value?: string
}

/** The value of a setting that is in force. */
export interface SettingOrigin extends SettingValue {
  /** The values that it took the place of: the strongest first, and the default last. */
  readonly overrode: readonly SettingValue[]
}

/**
 * Where each setting came from, by its name, or for a nested one by names with dots, such as `db.host`.
 * An optional setting that was left out has `undefined`.
 */
export type ConfigOrigins<A> = { readonly [Name in keyof A]?: SettingOrigin | undefined } & {
  readonly [name: string]: SettingOrigin | undefined
}

const explanations = new WeakMap<object, readonly Setting[]>()

function textOf(reading: Reading): string | undefined {
  const declaration = declaredAt(reading.path)
  if (declaration.secret || reading.isFromFile) return undefined
  if ('value' in reading && !declaration.type.upload) return showValue(declaration, reading.value)
  return namesFiles(declaration) ? String(pathsIn(declaration, reading.written)) : undefined
}

function valueFrom(source: SettingValue['source'], origin?: string, value?: string): SettingValue {
  return { source, ...(origin && { origin }), ...(value !== undefined && { value }) }
}

function originOf({ path, readings }: Setting): SettingOrigin | undefined {
  const declaration = declaredAt(path)
  const values = readings.map((one) => valueFrom(one.source, one.origin, textOf(one)))
  if (declaration.presence === 'default' && readings.at(-1)?.source !== 'default')
    values.push(valueFrom('default', declaration.defaultOrigin, showValue(declaration, declaration.default)))
  const [winner, ...overrode] = values
  return winner && { ...winner, overrode }
}

/** An object has no origin beside those of its members, while a list of rows is replaced as a whole, so it has. */
function explain(setting: Setting): [Path, SettingOrigin | undefined][] {
  const { path, readings, children } = setting
  const inner = children?.flatMap(explain) ?? []
  if (children !== undefined && readings.length === 0) return inner
  return [[path, originOf(setting)], ...inner]
}

const nameOf = (path: Path): string => path.map(({ name }) => name).join('.')

/** Lets {@link explainConfig} answer for these values. */
export function remember(values: object, settings: readonly Setting[]): void {
  explanations.set(values, settings)
}

/**
 * Where each of `readConfig`'s values came from, and what it overrode. It holds no secret, so it may be logged.
 * @example app.log.info(explainConfig(config), 'settings')
 */
export function explainConfig<A extends object>(config: A): ConfigOrigins<A> {
  const settings = explanations.get(config)
  if (settings === undefined)
    throw new UsageError(
      'FST_PARAM_BAD_INPUT',
      'explainConfig takes the object that readConfig gave, not a copy',
    )
  const origins = settings.flatMap(explain)
  const shown = Object.fromEntries(origins.map(([path, origin]) => [nameOf(masked(path)), origin]))
  // An entry of a secret record can be asked for by its name, which no log then lists.
  for (const [path, value] of origins) Object.defineProperty(shown, nameOf(path), { value })
  return shown as ConfigOrigins<A>
}
