import type { Declaration } from '../../param/declare/declaration.js'
import { takesAnyBytes } from '../../param/declare/sources.js'
import { BODY_TYPES, type BodyType } from '../../wire/body.js'
import { readAcceptedType } from '../../wire/body-types.js'
import { DEFAULT_BODY_TYPES, type Settings } from '../options.js'
import type { ArgsRoute } from '../routes/route.js'
import type { BodyParsers } from './parsers.js'

/** How a route reads the bodies that have one Content-Type header. */
export interface BodyPlan {
  /** `bytes` and `file` are for a parameter that is the whole body. Of an `unsupported` body only an empty one passes. */
  readonly kind: BodyType['kind'] | 'bytes' | 'file' | 'unsupported'
  readonly type: BodyType | undefined
  readonly parser: ReturnType<BodyParsers['choose']>
  /** The most bytes of a body, or of a multipart body's fields. */
  readonly limit: number
}

/** Whether a body may hold files, and so is read a chunk at a time. */
export function isStreamed({ kind }: BodyPlan): boolean {
  return kind === 'multipart' || kind === 'file'
}

/** Whether a route's body is one file that no `schema.body` needs parsed. */
export function takesRawFile({ wholeBody, schema }: ArgsRoute): boolean {
  return wholeBody?.type.upload === true && schema.body === undefined
}

/** The `bodyTypes` that the app has set for a route. The plugin's do not hold where the body is one file or bytes. */
export function listedTypesOf(route: ArgsRoute, settings: Settings): Settings['bodyTypes'] {
  const isOpaque = route.wholeBody !== undefined && takesAnyBytes(route.wholeBody)
  return isOpaque ? route.options.config?.param?.bodyTypes : settings.bodyTypes
}

function kindOfWhole(declaration: Declaration, type: BodyType | undefined): BodyPlan['kind'] {
  if (declaration.type.upload) return 'file'
  if (type === undefined || type.essence === 'text/plain' || takesAnyBytes(declaration)) return 'bytes'
  // Only an object has fields. curl calls any text a form, unless it is told otherwise.
  return type.kind === 'json' || declaration.type.structure !== undefined ? type.kind : 'bytes'
}

/**
 * Whether a spelling such as `application/x+json` would take a body past the app's parser for its kind. It does
 * unless the app has a parser that is meant for it, which one that would take it without the word "json" too is not.
 */
function evadesParser(parsers: BodyParsers, header: string, { kind, essence }: BodyType): boolean {
  const parser = parsers.choose(header)
  const usual = parsers.choose(BODY_TYPES[kind])
  if (typeof usual === 'string') return false
  if (typeof parser === 'string') return parser === 'fallback'
  const unknown = essence.endsWith('+json') ? header.replace(/json/gi, 'x-unknown') : 'application/x-unknown'
  return parser.fn !== usual.fn && parser === parsers.choose(unknown)
}

/** How a route reads a Content-Type; nothing if the body is left to Fastify and `schema.body` alone. */
export function planFor(
  route: ArgsRoute,
  settings: Settings,
  parsers: BodyParsers,
  header: string,
): BodyPlan | undefined {
  const { wholeBody, schema, options, instance } = route
  const parser = parsers.choose(header)
  const listed = listedTypesOf(route, settings)
  const type = readAcceptedType(header, listed ?? DEFAULT_BODY_TYPES)
  if (schema.body !== undefined && (parser === 'fallback' || (type ?? listed ?? wholeBody) === undefined))
    return undefined

  let kind: BodyPlan['kind'] = type?.kind ?? 'unsupported'
  // Where bytes of any type are welcome, no parser is a guard, and a GeoJSON file is a file like any other.
  const takesAnyType = wholeBody !== undefined && takesAnyBytes(wholeBody) && listed === undefined
  if (type !== undefined && !takesAnyType && evadesParser(parsers, header, type)) kind = 'unsupported'
  else if (wholeBody !== undefined && (type !== undefined || listed === undefined))
    kind = kindOfWhole(wholeBody, type)
  const ownLimit = typeof parser === 'string' ? instance.initialConfig.bodyLimit : parser.bodyLimit
  const limit = options.bodyLimit || ownLimit || 2 ** 20
  const isStreamedFile = kind === 'file' && takesRawFile(route) && parsers.canStream(header)
  return { kind, type, parser: isStreamedFile ? 'fallback' : parser, limit }
}
