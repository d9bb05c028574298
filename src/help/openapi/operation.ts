import { appText, isText } from '../../i18n/message.js'
import type { Translator } from '../../i18n/translator.js'
import type { Declaration, SetModel } from '../../param/declare/declaration.js'
import { describeSet, paragraphs } from '../../param/describe/schema/annotations.js'
import { keysOf } from '../../param/intake/key-index.js'
import { MEDIA_TYPES } from '../../wire/body-types.js'
import { sourcesAt } from '../model/listing.js'
import { branchHeading } from '../model/outline.js'
import { type Content, formContent, prefersJson, requestBodyOf, wholeContent } from './body.js'
import type { Described } from './context.js'
import type { Node } from './dialect.js'
import { type Field, fieldsOf, type Position, splitFields } from './fields.js'
import { parameterOf, swaggerParameterOf } from './parameter.js'
import { withPrecognition } from './precognition.js'
import { responsesOf } from './responses.js'
import { holdsFile, needsFile, splitsInQuery } from './style.js'

/** What a set adds to an operation, beside its responses. */
interface Inputs {
  readonly parameters: readonly Node[]
  readonly requestBody?: Node
  readonly consumes?: readonly string[]
}

/** A route's fields, by where they are in a request. */
interface Placed {
  readonly outside: readonly Field[]
  readonly form: readonly Field[]
  /** The field that is the whole body. */
  readonly whole: Field | undefined
  readonly isBodyRequired: boolean
  readonly hasOwnBody: boolean
  /** Describes the body, if the set reads one. It may add components to the document. */
  readonly content: (() => Content) | undefined
}

const parametersIn = (operation: Node): Node[] => (operation.parameters ?? []) as Node[]

/** OpenAPI gives a parameter one place. One that takes query and form goes in the body where that is usual. */
function locate(declaration: Declaration, described: Described, hasOwnBody: boolean): Position | undefined {
  const { shape, method } = described
  const sources = sourcesAt(described, declaration)
  const hasNoOrder = (declaration.sources ?? declaration.setSources) === undefined
  const prefersBody =
    (hasNoOrder && /^(?:post|put|patch)$/i.test(method) && !hasOwnBody) || holdsFile(declaration)
  const source = prefersBody && sources.includes('form') ? 'form' : sources[0]
  if (source === undefined || (needsFile(declaration) && source !== 'form' && source !== 'body'))
    return undefined
  const name = source === 'path' ? keysOf(declaration).find((key) => shape.pathKeys.includes(key)) : undefined
  return { name: name ?? declaration.key, source }
}

function place(operation: Node, described: Described): Placed {
  const { set, method, path } = described
  const hasOwnBody =
    operation.requestBody !== undefined || parametersIn(operation).some((one) => one.in === 'body')
  const fields = fieldsOf(set, (declaration) => locate(declaration, described, hasOwnBody))
  const form = fields.filter(({ source }) => source === 'form')
  const whole = fields.find(({ source }) => source === 'body')
  const name = typeof operation.operationId === 'string' ? [operation.operationId] : [method, path]
  const content = (): Content => ({
    ...(whole && wholeContent(whole, described)),
    ...(form.length > 0 && formContent(form, name, hasOwnBody, described)),
  })
  return {
    outside: fields.filter(({ source }) => source !== 'form' && source !== 'body'),
    form,
    whole,
    isBodyRequired: whole?.required === true || form.some((field) => field.required),
    hasOwnBody,
    content: whole !== undefined || form.length > 0 ? content : undefined,
  }
}

function openApiInputs(
  { outside, content, isBodyRequired }: Placed,
  own: unknown,
  described: Described,
): Inputs {
  const splits = (one: Declaration, isInner: boolean): boolean =>
    splitsInQuery(one, isInner || described.flatQuery)
  const parameters = outside
    .flatMap((field) => (field.source === 'query' ? splitFields([field], splits) : field))
    .map((field) => parameterOf(field, described))
  if (content === undefined) return { parameters }
  return { parameters, requestBody: requestBodyOf(content(), isBodyRequired, own as Node | undefined) }
}

/** Swagger 2.0 has either form parameters, which are flat, or one body with one schema. */
function swaggerInputs(placed: Placed, described: Described): Inputs {
  const { outside, form, whole, content, hasOwnBody, isBodyRequired } = placed
  const toParameters = (fields: readonly Field[]): Node[] =>
    fields
      .flatMap((field) => (/^(?:query|form)$/.test(field.source) ? splitFields([field], () => true) : field))
      .map((field) => swaggerParameterOf(field, described))
  const parameters = toParameters(outside.filter(({ source }) => source !== 'cookie'))
  if (content === undefined || hasOwnBody) return { parameters }
  const hasFiles = form.some(({ declaration }) => holdsFile(declaration))
  const forms = described.bodyTypes
    .filter((name) => name === 'multipart' || (name === 'urlencoded' && !hasFiles))
    .map((name) => MEDIA_TYPES[name])
  const all = Object.entries(content())
  const bodies = all.filter(([type]) => type !== MEDIA_TYPES.urlencoded && type !== MEDIA_TYPES.multipart)
  const [first] = bodies.length > 0 || whole === undefined ? bodies : all
  const isForm = whole === undefined && forms.length > 0 && (hasFiles || !prefersJson(form))
  if (isForm || first === undefined)
    return { parameters: [...parameters, ...toParameters(form)], consumes: forms }
  const body = { name: whole?.name ?? 'body', in: 'body', required: isBodyRequired, schema: first[1].schema }
  return {
    parameters: [...parameters, body],
    consumes: bodies.length > 0 ? bodies.map(([type]) => type) : [first[0]],
  }
}

/** The header without which Fastify does not find a route that has a version, unless the route declares it itself. */
function versionHeader(declared: readonly Node[], { version, dialect }: Described): Node[] {
  const name = 'accept-version'
  if (version === undefined || declared.some((one) => String(one.name).toLowerCase() === name)) return []
  const schema = { type: 'string', enum: [version] }
  return [{ name, in: 'header', required: true, ...(dialect === '2.0' ? schema : { schema }) }]
}

/** A set's notes and rules, and under a heading those of each branch. */
function describeBranches(set: SetModel, translator: Translator): string {
  const { tag } = set
  const each = Array.from(tag?.declaration.hidden ? [] : (tag?.branches ?? []), ([value, branch]) => {
    const text = describeBranches(branch, translator)
    return text && paragraphs(`**${branchHeading(tag?.declaration.key ?? '', value, translator)}**`, text)
  })
  return paragraphs(describeSet(set, translator), ...each)
}

/** An OpenAPI operation with a set's parameters, body, notes, rules and refusals added to its own. */
export function describeOperation(operation: Node, described: Described): Node {
  const { set, dialect, translator } = described
  // A route's summary and description may be keys in the app's messages, as they may in help.
  const word = (text: unknown): string | undefined =>
    isText(text) ? translator.say(appText(text)) : undefined
  const description = paragraphs(word(operation.description), describeBranches(set, translator))
  const placed = place(operation, described)
  const { parameters, ...body } =
    dialect === '2.0'
      ? swaggerInputs(placed, described)
      : openApiInputs(placed, operation.requestBody, described)
  const ours = [...parameters, ...versionHeader([...parameters, ...parametersIn(operation)], described)]
  const others = parametersIn(operation).filter(
    (own) => !ours.some((one) => one.name === own.name && one.in === own.in),
  )
  const whole = {
    ...operation,
    ...(isText(operation.summary) && { summary: word(operation.summary) }),
    ...(description !== '' && { description }),
    ...(ours.length > 0 && { parameters: [...ours, ...others] }),
    ...body,
    responses: responsesOf((operation.responses ?? {}) as Record<string, Node>, described),
  }
  return described.precognition ? withPrecognition(whole, described) : whole
}
