import type { Definitions } from '../../param/describe/schema/definitions.js'
import type { Dialect, Node } from './dialect.js'

/** Adds the named schemas that a document's operations refer to, beside the app's own. */
export function addComponents(document: Node, dialect: Dialect, definitions: Definitions): void {
  const components = document.components as { readonly schemas?: Node } | undefined
  const isOld = dialect === '2.0'
  const { whole, schemas } = definitions.resolve(document.paths, {
    prefix: isOld ? '#/definitions/' : '#/components/schemas/',
    hasSiblings: dialect === '3.1',
    taken: isOld ? (document.definitions as Node | undefined) : components?.schemas,
  })
  if (Object.keys(schemas).length === 0) return
  // These are copies, since the objects may be those of the app's own options.
  Object.assign(
    document,
    { paths: whole },
    isOld ? { definitions: schemas } : { components: { ...components, schemas } },
  )
}
