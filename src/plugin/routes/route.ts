import type { FastifyInstance, FastifyRequest, FastifySchema, RouteOptions } from 'fastify'
import { DeclarationError } from '../../errors/declaration-error.js'
import { hint } from '../../i18n/nearest.js'
import type { CompiledSet } from '../../param/declare/compiled-set.js'
import { type Declaration, isWebAddress, type Member, NONE } from '../../param/declare/declaration.js'
import { ParamSet } from '../../param/declare/set.js'
import { isWholeBody } from '../../param/declare/sources.js'
import { KeyIndex, keysOf, type RouteShape, sourcesOn } from '../../param/intake/key-index.js'
import { Reader } from '../../param/reader.js'
import type { Problem } from '../../param/report/report.js'
import { methodsWithBody } from '../internals.js'
import { withOtherKeys } from './other-keys.js'

/** Fastify reads no body for these, unless `addHttpMethod` tells it to. */
const BODYLESS = ['GET', 'HEAD', 'TRACE']

/** A path parameter in a route's URL. Its group is the name, absent for a wildcard and for `::`. */
export const PATH_PARAMETER: RegExp =
  /::|:([^/:().?*-]+)(?:\((?:\\.|\((?:\\.|[^()\\])*\)|[^()\\])*\))?\??|\*$/g

function pathKeysOf(url: string): readonly string[] {
  if (!/[:*]/.test(url)) return NONE
  return Array.from(url.matchAll(PATH_PARAMETER), ([all, name]) => name ?? all).filter(
    (name) => name !== '::',
  )
}

function isFormOnly({ declaration: { type, sources, setSources } }: Member): boolean {
  return (
    type.upload === true ||
    (sources ?? setSources)?.every((source) => source === 'form' || source === 'body') === true
  )
}

/** Whether a route opts in. */
export function hasArgs(options: { schema?: FastifySchema | undefined }): boolean {
  return options.schema?.args !== undefined
}

function verifyReferences({ key, seeAlso }: Declaration, members: readonly Member[]): void {
  const known = members.flatMap((member) => [member.name, ...keysOf(member.declaration)])
  const unknown = seeAlso.find((reference) => !known.includes(reference) && !isWebAddress(reference))
  if (unknown === undefined) return
  const cause = `seeAlso names "${unknown}", which the set lacks; ${hint(unknown, [...new Set(known)])}`
  throw new DeclarationError('FST_PARAM_BAD_SET', key, cause)
}

type Address = Pick<RouteOptions, 'method' | 'url'>

function labelOf({ method, url }: Address): string {
  return `${typeof method === 'string' ? method : method.join(', ')} ${url}`
}

/** The start-up error for a route. `cause` follows its method and URL. */
export function badRoute(route: Address | ArgsRoute, cause: string): DeclarationError {
  const label = route instanceof ArgsRoute ? route.shape.label : labelOf(route)
  return new DeclarationError('FST_PARAM_BAD_ROUTE', undefined, `${label} ${cause}`)
}

/** The error for a `checkArgs` that would run while the body is still to come. */
export function checkedTooEarly(route: ArgsRoute): DeclarationError {
  return badRoute(route, 'runs checkArgs before its body is read; list it in preValidation or preHandler')
}

function whyNoSet(args: unknown): string {
  if (typeof (args as ParamSet<unknown> | null)?.merge === 'function' && 'compiled' in (args as object))
    return 'schema.args was made by another copy of fastify-param than the registered one; install only one'
  return 'schema.args must be a set; wrap its parameters in param.set, and keep it out of any deep copy of the schema'
}

/** A route that has `args`. Making one checks the set against the route. */
export class ArgsRoute {
  readonly options: RouteOptions
  /** The scope that declared it. */
  readonly instance: FastifyInstance
  readonly url: string
  readonly methods: readonly string[]
  readonly schema: FastifySchema & Readonly<Record<string, unknown>>
  readonly set: ParamSet<unknown>
  readonly compiled: CompiledSet
  readonly shape: RouteShape
  /** Whether any parameter is read from a field of the body. */
  readonly readsForm: boolean
  /** The parameter that is the whole body, if there is one. */
  readonly wholeBody: Declaration | undefined
  /** Whether the plugin reads its body at all. */
  readonly readsBody: boolean
  /** Whether Fastify made it as the HEAD twin of a GET route. */
  readonly isTwin: boolean
  /** The options of its HEAD twin, if it serves that too. */
  twinOptions: RouteOptions | undefined = undefined
  /** Whether no hook stands between the check and the handler. */
  checksLast = false
  /** Told of each request that reaches the check. The testing kit sets it. */
  onCheck: ((request: FastifyRequest) => void) | undefined = undefined
  /** Told of a refusal that is made before the check, while the body is read. The testing kit sets it. */
  onEarlyRefusal: ((request: FastifyRequest, problem: Problem) => void) | undefined = undefined
  #keyIndex: KeyIndex | undefined
  #reader: Reader | undefined

  constructor(options: RouteOptions, instance: FastifyInstance, url: string, isTwin: boolean) {
    const { method, schema = {} } = options
    this.isTwin = isTwin
    this.options = options
    this.instance = instance
    this.url = url
    this.methods = Array.isArray(method) ? method : [method]
    this.schema = schema as ArgsRoute['schema']
    const label = labelOf({ method, url })
    if (!(schema.args instanceof ParamSet)) {
      throw new DeclarationError('FST_PARAM_BAD_ROUTE', undefined, `${label}: ${whyNoSet(schema.args)}`)
    }
    this.set = schema.args
    this.compiled = schema.args.compiled
    const { members } = this.compiled
    // Fastify adds a HEAD twin to a route for GET and POST, and that must not fail for lack of a body.
    const isTwinOfForm = this.methods.length === 1 && this.methods[0] === 'HEAD' && members.some(isFormOnly)
    const hasBody = isTwinOfForm || this.methods.some((one) => this.takesBody(one))
    this.shape = withOtherKeys(
      { label, pathKeys: pathKeysOf(url), hasBody, otherKeys: NONE },
      schema,
      instance,
    )
    this.readsForm = hasBody && this.set.parts.readsForm !== undefined
    this.wholeBody = undefined
    for (let at = 0; at < members.length; at++) {
      const { declaration } = members[at] as Member
      // This also throws for a parameter that could never arrive.
      const sources = sourcesOn(this.shape, declaration)
      if (sources.includes('form')) this.readsForm = true
      if (isWholeBody(declaration)) this.wholeBody ??= declaration
      if (declaration.seeAlso.length > 0) verifyReferences(declaration, members)
    }
    // A loose set keeps the members of a JSON body, even if it declares none of them.
    this.readsForm ||= hasBody && this.compiled.loose && this.wholeBody === undefined
    this.readsBody = this.readsForm || this.wholeBody !== undefined
  }

  /** Whether a client may be expected to send a body with this method. */
  takesBody(method: string): boolean {
    return !BODYLESS.includes(method) || methodsWithBody(this.instance).has(method)
  }

  /** Made at the first request, since most routes of a large app start unused. */
  get keyIndex(): KeyIndex {
    this.#keyIndex ??= new KeyIndex(this.compiled, this.shape)
    return this.#keyIndex
  }

  get reader(): Reader {
    this.#reader ??= new Reader(this.keyIndex)
    return this.#reader
  }
}
