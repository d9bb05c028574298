import { type Static, Type } from '@sinclair/typebox'
import { SOURCES } from '../../param/declare/declaration.js'

// Import only types from this file, or load it with `import()`. That loads TypeBox in many short steps,
// while `require` would hold the event loop for about 100 ms.

/** The TypeBox schema of help as JSON, from which the model's types come. */
export function documentSchema() {
  const text = (description: string) => Type.String({ description })
  const texts = (description: string) => Type.Array(Type.String(), { description })
  const mark = (description: string) => Type.Optional(Type.Literal(true, { description }))

  const plain = {
    name: text('Its key on the wire.'),
    in: Type.Array(Type.Union(SOURCES.map((source) => Type.Literal(source)))),
    type: text('The name of its type, or of its items’ type.'),
    required: Type.Boolean(),
    default: Type.Optional(text('Its default, as a client would send it.')),
    help: texts('Its lines of help.'),
    rules: Type.Array(texts('Alternatives, of which one must hold.')),
    expects: text('Its type in plain words.'),
    label: Type.Optional(text('What messages call it.')),
    group: Type.Optional(text('The heading it is listed under.')),
    list: Type.Optional(
      Type.Object({ separator: Type.Optional(Type.String()), max: Type.Optional(Type.Integer()) }),
    ),
    choices: Type.Optional(
      Type.Array(Type.Object({ value: Type.String(), description: Type.Optional(Type.String()) })),
    ),
    accept: Type.Optional(texts('The media types that a file may have.')),
    zone: Type.Optional(text('The time zone of a time sent without an offset.')),
    relative: mark('It also takes dates such as "today".'),
    aliases: Type.Optional(texts('Its other keys.')),
    examples: Type.Optional(texts('Values, as a client would send them.')),
    seeAlso: Type.Optional(texts('Keys of other parameters of the route, and URLs.')),
    secret: mark('Its default and examples are withheld.'),
    deprecated: Type.Optional(Type.Union([Type.Literal(true), text('What to use instead.')])),
    nullable: mark('It may be null.'),
    nullableItems: mark('The items of its list may be null.'),
    separator: Type.Optional(text('What may part the positions of a tuple in one text.')),
    repeats: Type.Optional(
      text('In a tree, the name of the object whose fields it has, or each of its rows.'),
    ),
  }
  const remarks = {
    rules: Type.Optional(texts('Rules across parameters.')),
    strict: mark('Unknown keys are refused.'),
    loose: mark('Undeclared members of a JSON object are kept.'),
    exactJson: mark('At any depth, a JSON value must have its own JSON type.'),
    notes: Type.Optional(texts('Paragraphs about its parameters.')),
  }
  const param = Type.Recursive(
    (self) => {
      const set = { params: Type.Array(self), ...remarks }
      const branch = Type.Object({
        value: text('The tag that chooses it; empty for `otherwise`.'),
        otherwise: mark('Any tag that names no other branch chooses it.'),
        usage: Type.Optional(text('The whole request on one line, if the variant is the route’s own set.')),
        ...set,
      })
      return Type.Object({
        ...plain,
        object: Type.Optional(
          Type.Object(set, { description: 'What an object, a tuple or each row holds.' }),
        ),
        entry: Type.Optional(self),
        item: Type.Optional(self),
        branches: Type.Optional(Type.Array(branch, { description: 'What each tag of a variant adds.' })),
      })
    },
    { $id: 'HelpParam' },
  )
  const example = Type.Object({
    request: text('The request, in the notation of the usage line.'),
    values: Type.Array(Type.Object({ name: Type.String(), value: Type.String() })),
    description: Type.Optional(Type.String()),
  })
  const route = Type.Object({
    method: Type.String(),
    url: text('Its URL pattern.'),
    version: Type.Optional(text('What to send as Accept-Version.')),
    summary: Type.Optional(Type.String()),
    description: Type.Optional(Type.String()),
    deprecated: mark('The route’s schema marks it as deprecated.'),
    precognition: mark('It only checks a request that has the header Precognition: true.'),
    usage: text('The whole request on one line.'),
    params: Type.Array(param),
    ...remarks,
    examples: Type.Optional(Type.Array(example)),
  })
  return Type.Object({ language: Type.String(), routes: Type.Array(route) })
}

/** Help as JSON. */
export type HelpDocument = Static<ReturnType<typeof documentSchema>>

/** One method of one route, in one language. */
export type HelpRoute = HelpDocument['routes'][number]

/** One parameter of a route. */
export type HelpParam = HelpRoute['params'][number]

/** The parameters of a route, an object or a branch, with what holds for them together. */
export type HelpSet = NonNullable<HelpParam['object']>

/** One branch of a variant. */
export type HelpBranch = NonNullable<HelpParam['branches']>[number]

/** One example request of a route. */
export type HelpExample = NonNullable<HelpRoute['examples']>[number]
