import { say } from '../../i18n/message.js'
import { paragraphs } from '../../param/describe/schema/annotations.js'
import type { Described } from './context.js'
import type { Node } from './dialect.js'

const TEXT = { type: 'string' }
const TRUE = { type: 'string', enum: ['true'] }

const FIELD_ERRORS = {
  type: 'object',
  required: ['message', 'errors'],
  properties: {
    message: TEXT,
    errors: { type: 'object', additionalProperties: { type: 'array', items: TEXT } },
  },
}

/** An operation with the headers and replies of Precognition. What the app says of 204 and 422 stays. */
export function withPrecognition(operation: Node, { dialect, translator }: Described): Node {
  const note = translator.say(say('help.precognition'))
  const typed = (schema: Node): Node => (dialect === '2.0' ? schema : { schema })
  const parameters = (operation.parameters ?? []) as Node[]
  const headers = Object.entries({ Precognition: TRUE, 'Precognition-Validate-Only': TEXT })
    .filter(([name]) => !parameters.some((own) => String(own.name).toLowerCase() === name.toLowerCase()))
    .map(([name, schema]) => ({ name, in: 'header', required: false, ...typed(schema) }))
  const responses = operation.responses as Readonly<Record<string, Node | undefined>>
  const { 204: passed, 422: refused } = responses
  const content = { 'application/json': { schema: FIELD_ERRORS }, ...(refused?.content as Node | undefined) }
  return {
    ...operation,
    description: paragraphs(operation.description as string | undefined, note),
    parameters: [...parameters, ...headers],
    responses: {
      ...responses,
      204: {
        description: note,
        ...passed,
        headers: { 'Precognition-Success': typed(TRUE), ...(passed?.headers as Node | undefined) },
      },
      422: {
        description: translator.say(say('title')),
        ...(dialect === '2.0' ? { schema: FIELD_ERRORS, ...refused } : { ...refused, content }),
      },
    },
  }
}
