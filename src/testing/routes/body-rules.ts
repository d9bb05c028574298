import type { Limits } from '../../limits/limits.js'
import type { Declaration } from '../../param/declare/declaration.js'
import { takesAnyBytes } from '../../param/declare/sources.js'
import { listedTypesOf } from '../../plugin/body/plan.js'
import { DEFAULT_BODY_TYPES } from '../../plugin/options.js'
import { type Registration, registrationOf, type ServedRoute } from '../../plugin/registration.js'
import { routesServedBy } from '../../plugin/routes/discovery.js'
import type { ArgsRoute } from '../../plugin/routes/route.js'
import { type BodyTypeName, MEDIA_TYPES } from '../../wire/body-types.js'
import type { Upload } from '../../wire/entry.js'
import type { Channel } from '../cases/requests/destination.js'
import type { Field } from '../cases/requests/payload.js'
import { isJson } from '../cases/requests/write-value.js'

/** What bodies one method of a route takes, by the plugin's options and the route's `config.param`. */
export interface BodyRules {
  /** Empty if the method has no body, or no parameter is read from it. */
  readonly types: readonly BodyTypeName[]
  /** Whether the app has listed the types, so that no other is taken. */
  readonly isListed: boolean
  readonly limits: Limits
  /** Whether the route has its own `schema.body`. */
  readonly hasSchema: boolean
  /** Whether Fastify refuses a request without a body, as it does a QUERY. */
  readonly isRequired: boolean
  /** Whether the set has a nested value or `null`, which JSON and a form spell differently. */
  readonly needsJson: boolean
}

/** The rules for one method of a route. */
export function bodyRulesOf(route: ArgsRoute, method: string): BodyRules {
  const served = routesServedBy(registrationOf(route.instance) as Registration)
  const { settings } = served.find((one) => one.route === route) as ServedRoute
  const listed = listedTypesOf(route, settings)
  const isRequired = method === 'QUERY'
  return {
    types: route.takesBody(method) && (route.readsBody || isRequired) ? (listed ?? DEFAULT_BODY_TYPES) : [],
    isListed: listed !== undefined && route.readsBody,
    limits: settings.limits,
    hasSchema: route.schema.body !== undefined,
    isRequired,
    needsJson: route.compiled.members.some(
      ({ declaration: { type, nullable, nullableItems, refusesNull } }) =>
        type.structure !== undefined || nullable || nullableItems || refusesNull,
    ),
  }
}

/** The media type to send JSON as, if the route takes it. */
export function jsonType({ types }: BodyRules): string | undefined {
  const name = (['json', 'text'] as const).find((one) => types.includes(one))
  return name && MEDIA_TYPES[name]
}

/** How to send these fields as a form, if the route takes them. */
export function formType(fields: readonly Field[], { types, limits }: BodyRules): BodyTypeName | undefined {
  const files = fields.filter(([, value]) => typeof value !== 'string').length
  if (files === 0 && types.includes('urlencoded')) return 'urlencoded'
  return files <= limits.files && types.includes('multipart') ? 'multipart' : undefined
}

/** The media type to send a file, bytes or text as when it is the whole body, if the route takes it. */
export function mediaTypeOfBytes(
  declaration: Declaration,
  upload: Upload,
  rules: BodyRules,
): string | undefined {
  if (!rules.isListed) return upload.file.type || 'application/octet-stream'
  if (rules.types.includes('text')) return MEDIA_TYPES.text
  // Fastify's own parser refuses a body that is labelled as JSON and is none. An example file is not read here.
  const text = upload.text()
  const mayBeJson = text === undefined || (typeof text === 'string' && isJson(text))
  const name = takesAnyBytes(declaration) ? rules.types.find((one) => one !== 'json' || mayBeJson) : undefined
  return name && MEDIA_TYPES[name]
}

/** The formats that cases use for a parameter in the body, the preferred one first. */
export function bodyFormats(
  declaration: Declaration,
  source: 'form' | 'body',
  rules: BodyRules,
): Channel['format'][] {
  const { types, needsJson } = rules
  const takesJson = jsonType(rules) !== undefined
  if (types.length === 0) return []
  // A whole body that comes as text/plain is read as text, and not as JSON.
  if (source === 'body')
    return types.includes('json') && !takesAnyBytes(declaration) ? ['json', 'fields'] : ['fields']
  if (!types.includes('urlencoded') && !types.includes('multipart')) return ['json']
  if (!takesJson || declaration.type.upload) return ['fields']
  // An API that takes multipart beside JSON, but no urlencoded form, has it for files.
  if (!types.includes('urlencoded')) return ['json', 'fields']
  return needsJson && !rules.hasSchema ? ['fields', 'json'] : ['fields']
}
