import { appText, isText, say } from '../../i18n/message.js'
import type { Translator } from '../../i18n/translator.js'
import type { Declaration, Source } from '../../param/declare/declaration.js'
import type { ParamSet } from '../../param/declare/set.js'
import { describeSetRules } from '../../param/describe/text.js'
import { keysOf, type RouteShape, sourcesOn } from '../../param/run/key-index.js'
import { BODY_TYPES } from '../../wire/body.js'
import { type BodyTypeName, MEDIA_TYPES } from '../../wire/body-types.js'
import type { Dialect } from './dialect.js'
import { fieldSchema, isJsonText, type Node, parameterOf, styleOf, swaggerParameterOf } from './parameter.js'
import { problemSchema } from './problem.js'

/** What an operation is described from. */
export interface Described {
  readonly set: ParamSet<unknown>
  readonly shape: RouteShape
  readonly method: string
  readonly dialect: Dialect
  readonly translator: Translator
  /** Whether refusals are our problem+json, and not the app's own. */
  readonly sendsProblems: boolean
  /** What the form may come as. */
  readonly bodyTypes: readonly BodyTypeName[]
}

interface Placed {
  readonly declaration: Declaration
  readonly name: string
  readonly source: Source
  readonly required: boolean
}

const parametersIn = (operation: Node): Node[] => (operation.parameters ?? []) as Node[]

/** OpenAPI gives a parameter one place. One that takes query and form goes in the body where that is usual. */
function place({ set, shape, method }: Described, hasOwnBody: boolean): Placed[] {
  const prefersBody = /^(?:post|put|patch)$/i.test(method) && !hasOwnBody
  return set.compiled.members.flatMap(({ declaration }) => {
    const sources = sourcesOn(shape, declaration).filter(
      (source) => source !== 'form' || !/^(?:get|head)$/i.test(method),
    )
    const source =
      declaration.sources === undefined && prefersBody && sources.includes('form') ? 'form' : sources[0]
    if (declaration.hidden || source === undefined) return []
    const name =
      source === 'path' ? keysOf(declaration).find((key) => shape.pathKeys.includes(key)) : declaration.key
    return [
      {
        declaration,
        name: name as string,
        source,
        required: source === 'path' || declaration.presence === 'required',
      },
    ]
  })
}

function bodyOf(
  fields: readonly Placed[],
  own: Node | undefined,
  { dialect, translator, bodyTypes }: Described,
): Node {
  const encoded = (describe: (declaration: Declaration) => Node | undefined): Node => {
    const entries = fields.flatMap(({ name, declaration }) =>
      describe(declaration) ? [[name, describe(declaration)]] : [],
    )
    return entries.length === 0 ? {} : { encoding: Object.fromEntries(entries) }
  }
  const objectOf = (some: readonly Placed[]): Node => {
    const required = some.filter((field) => field.required).map((field) => field.name)
    const properties = Object.fromEntries(
      some.map(({ name, declaration }) => [name, fieldSchema(declaration, dialect, translator)]),
    )
    return { type: 'object', properties, ...(required.length > 0 && { required }) }
  }
  const asJson = (declaration: Declaration): Node | undefined =>
    isJsonText(declaration) ? { contentType: BODY_TYPES.json } : undefined
  const files = fields.filter((field) => field.declaration.type.upload)
  const texts = objectOf(fields.filter((field) => !files.includes(field)))
  const multipart = {
    schema: objectOf(fields),
    ...encoded((declaration) => asJson(declaration) ?? (declaration.type.pairs && styleOf(declaration))),
  }
  const urlencoded = {
    schema: texts,
    ...encoded((declaration) => asJson(declaration) ?? styleOf(declaration)),
  }
  const withoutFiles = files.some((file) => file.required)
    ? {}
    : {
        [BODY_TYPES.urlencoded]: urlencoded,
        [BODY_TYPES.json]: { schema: texts },
        [MEDIA_TYPES.text]: { schema: texts },
      }
  const required = own?.required === true || fields.some((field) => field.required)
  if (own === undefined) {
    // Clients offer the first type, and a file needs multipart.
    const withFiles = { [BODY_TYPES.multipart]: multipart }
    const all = files.length > 0 ? { ...withFiles, ...withoutFiles } : { ...withoutFiles, ...withFiles }
    const accepted = Object.entries(all).filter(([type]) =>
      bodyTypes.some((name) => MEDIA_TYPES[name] === type),
    )
    return { required, content: Object.fromEntries(accepted) }
  }
  const content = Object.entries(own.content as Record<string, Node>).map(([type, media]) => {
    const ours = type === BODY_TYPES.multipart ? multipart.schema : texts
    return [type, { ...media, schema: { allOf: [media.schema ?? {}, ours] } }]
  })
  return { ...own, required, content: Object.fromEntries(content) }
}

function responsesOf(
  own: Record<string, Node>,
  { set, dialect, translator, sendsProblems }: Described,
): Node {
  const { members, rules } = set.compiled
  const steps = [
    ...members.flatMap(({ declaration }) => [...declaration.itemSteps, ...declaration.steps]),
    ...rules.map((rule) => rule.step),
  ]
  const refusals = [...new Set([400, ...steps.flatMap((step) => step.overrides.status ?? [])])].map(
    (status) => {
      const response = { description: translator.say(say('title')), ...own[status] }
      if (!sendsProblems) return [status, response]
      if (dialect === '2.0') return [status, { schema: problemSchema(), ...response }]
      return [
        status,
        {
          ...response,
          content: {
            'application/problem+json': { schema: problemSchema() },
            ...(own[status]?.content as Node),
          },
        },
      ]
    },
  )
  return { ...own, ...Object.fromEntries(refusals) }
}

function inputsOf(operation: Node, described: Described): Node {
  const { dialect, translator } = described
  const hasOwnBody =
    operation.requestBody !== undefined ||
    parametersIn(operation).some((parameter) => parameter.in === 'body')
  const placed = place(described, hasOwnBody)
  const fields = placed.filter(({ source }) => source === 'form')
  const ours =
    dialect === '2.0'
      ? placed
          .filter(({ source }) => source !== 'cookie' && !(source === 'form' && hasOwnBody))
          .map(({ declaration, name, source, required }) =>
            swaggerParameterOf(declaration, name, source, required, translator),
          )
      : placed
          .filter((one) => !fields.includes(one))
          .map(({ declaration, name, source, required }) =>
            parameterOf(declaration, name, source, required, dialect, translator),
          )
  const others = parametersIn(operation).filter(
    (own) => !ours.some((one) => one.name === own.name && one.in === own.in),
  )
  const parameters = [...ours, ...others]
  const inputs: Node = parameters.length > 0 ? { parameters } : {}
  if (fields.length === 0) return inputs
  if (dialect !== '2.0')
    return { ...inputs, requestBody: bodyOf(fields, operation.requestBody as Node | undefined, described) }
  const hasFiles = fields.some((field) => field.declaration.type.upload)
  // Swagger 2.0 has form parameters only for these two.
  const consumes = described.bodyTypes
    .filter((name) => name === 'multipart' || (name === 'urlencoded' && !hasFiles))
    .map((name) => MEDIA_TYPES[name])
  return hasOwnBody ? inputs : { ...inputs, consumes }
}

/** An OpenAPI operation with a set's parameters, body, notes, rules and refusals added to its own. */
export function describeOperation(operation: Node, described: Described): Node {
  const { set, translator } = described
  const rules = describeSetRules(set.compiled.rules, translator).map((rule) => `- ${rule}`)
  // A route's summary and description may be keys in the app's messages, as they may in help.
  const word = (text: unknown): string | undefined =>
    isText(text) ? translator.say(appText(text)) : undefined
  const notes = set.parts.notes.map(word)
  const description = [word(operation.description), ...notes, rules.join('\n')].filter(Boolean).join('\n\n')
  return {
    ...operation,
    ...(isText(operation.summary) && { summary: word(operation.summary) }),
    ...(description !== '' && { description }),
    ...inputsOf(operation, described),
    responses: responsesOf((operation.responses ?? {}) as Record<string, Node>, described),
  }
}
