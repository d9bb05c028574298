import { UsageError } from '../errors/usage-error.js'
import { formatValue, type Member } from '../param/declare/declaration.js'
import { describeDefault } from '../param/describe/text.js'
import type { Layer, Setting } from './sources/gather.js'
import { pathsIn } from './sources/named-file.js'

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

/** Where each setting came from; `undefined` for an optional one that was left out. */
export type ConfigOrigins<A> = { readonly [Name in keyof A]-?: SettingOrigin | undefined }

const explanations = new WeakMap<object, () => ConfigOrigins<Record<string, unknown>>>()

function textOf(given: Layer): string | undefined {
  const { declaration } = given.member
  if (declaration.secret || given.load !== undefined) return undefined
  if (declaration.type.upload) return String(pathsIn(declaration, given.written ?? given.sent))
  return 'value' in given ? formatValue(declaration, given.value) : undefined
}

function valueFrom(source: SettingValue['source'], origin?: string, value?: string): SettingValue {
  return { source, ...(origin !== undefined && { origin }), ...(value !== undefined && { value }) }
}

function originOf({ declaration }: Member, setting: Setting | undefined): SettingOrigin | undefined {
  const given = setting === undefined ? [] : [setting, ...setting.overrode]
  const values = given.map((one) => valueFrom(one.source, one.origin, textOf(one)))
  if (declaration.presence === 'default')
    values.push(valueFrom('default', declaration.defaultOrigin, describeDefault(declaration)))
  const [winner, ...overrode] = values
  return winner && { ...winner, overrode }
}

/** Lets {@link explainConfig} answer for these values. */
export function remember(
  values: object,
  members: readonly Member[],
  settings: ReadonlyMap<Member, Setting>,
): void {
  explanations.set(values, () =>
    Object.fromEntries(members.map((member) => [member.name, originOf(member, settings.get(member))])),
  )
}

/**
 * Where each of `readConfig`'s values came from, and what it overrode. It holds no secret, so it may be logged.
 * @example app.log.info(explainConfig(config), 'settings')
 */
export function explainConfig<A extends object>(config: A): ConfigOrigins<A> {
  const explain = explanations.get(config)
  if (explain !== undefined) return explain() as ConfigOrigins<A>
  throw new UsageError(
    'FST_PARAM_BAD_INPUT',
    'explainConfig takes the object that readConfig gave, not a copy',
  )
}
