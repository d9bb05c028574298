import { DeclarationError } from '../errors/declaration-error.js'
import { hint } from '../i18n/nearest.js'
import type { FieldsFor } from '../param/declare/sent-fields.js'
import { ParamSet } from '../param/declare/set.js'
import { merged } from '../param/declare/set-parts.js'
import { optionsFault } from '../types/contract.js'
import { type ReadingOptions, SHARED_OPTIONS } from './context.js'
import { NO_PARTS } from './declare/object.js'
import { bodyOf } from './openapi/body.js'
import { OpenApiDocument } from './openapi/document.js'
import { parametersOf } from './openapi/parameters.js'
import { isObject, schemaError } from './read/node.js'
import type { OnIgnored } from './read/reader.js'
import { inside, type Located, membersIn } from './read/references.js'

/** Options of `setFromOperation`. */
export interface OperationOptions extends ReadingOptions {
  /** Is told of each part of the operation that has no effect, such as an unknown format. Default: a process warning. */
  readonly onIgnored?: OnIgnored | undefined
}

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace']

/** Fastify never reads a body for these. */
const BODYLESS = ['get', 'head', 'trace']

const warned = new WeakMap<object, Set<string>>()

/** Warns once of each cause in a document, which may use one format of its own a hundred times. */
function warningFor(document: object): OnIgnored {
  const causes = warned.get(document) ?? new Set()
  warned.set(document, causes)
  return (pointer, cause) => {
    if (causes.size < causes.add(cause).size)
      process.emitWarning(`At ${pointer}: ${cause}, so that is ignored`, { code: 'FST_PARAM_IGNORED' })
  }
}

function findIn(holder: Located, name: string, known: readonly string[]): Located {
  const found = inside(holder, name)
  if (isObject(found.value) && known.includes(name)) return found
  throw schemaError(holder.pointer, `there is no "${name}"; ${hint(name, known)}`)
}

/**
 * The set for one operation of an OpenAPI 3 document: its path, query, headers, cookies and body. The names
 * are the keys; of two parameters with one key, the later is named `key_source`. No `$ref` is fetched.
 * @example setFromOperation(document, 'post', '/pets/{id}')
 */
export function setFromOperation<Values extends object = Record<string, unknown>>(
  document: object,
  method: string,
  path: string,
  options: OperationOptions = {},
): ParamSet<Values, Partial<Values>, FieldsFor<Values>> {
  const fault = optionsFault(options, SHARED_OPTIONS)
  if (fault !== undefined)
    throw new DeclarationError('FST_PARAM_BAD_OPTION', undefined, `setFromOperation ${fault}`)
  if (!isObject(document) || !/^3(?:\.|$)/.test(String(document.openapi)))
    throw schemaError('#/openapi', 'setFromOperation needs a parsed OpenAPI 3 document')
  const open = new OpenApiDocument(document, options.onIgnored ?? warningFor(document), options)
  const namesIn = (place: Located): string[] => membersIn(place).map(([name]) => name)
  const paths = inside(open.whole, 'paths')
  const item = open.resolve(findIn(paths, path, namesIn(paths)))
  const verb = String(method).toLowerCase()
  const operation = findIn(
    item,
    verb,
    namesIn(item).filter((name) => METHODS.includes(name)),
  )

  const parameters = parametersOf(path, item, operation, open)
  const listedBody = inside(operation, 'requestBody')
  let body = bodyOf(listedBody, open)
  if (BODYLESS.includes(verb)) {
    if (body.entries.length > 0)
      open.context.onIgnored(listedBody.pointer, `Fastify reads no body for ${verb}`)
    body = NO_PARTS
  }
  const notes = [inside(operation, 'description').value ?? inside(operation, 'summary').value].filter(
    (note) => typeof note === 'string',
  )
  try {
    return new ParamSet({
      ...[...parameters, body].reduce(merged),
      notes,
      name: body.name,
      bodyTypes: body.bodyTypes,
    })
  } catch (error) {
    throw error instanceof DeclarationError ? schemaError(operation.pointer, error.message) : error
  }
}
