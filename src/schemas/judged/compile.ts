import { compileJsonSchema, type SchemaCheck } from '../../json/schema.js'
import type { Context } from '../context.js'
import { pointerTo, reachable, type SchemaNode, schemaError } from '../read/node.js'
import { bundle } from './write-schema.js'

/** Takes out each default that its own schema refuses, which Ajv would fill in and then blame on the client. */
function dropBrokenDefaults(whole: SchemaNode, context: Context): void {
  for (const node of reachable([whole])) {
    for (const property of node.children(['properties'])) {
      const { notes, pointer } = property
      if (notes.default === undefined || compileNode(property, context, false)(notes.default) === undefined)
        continue
      // The default of an object may count on the defaults inside it.
      const filled = compileJsonSchema(bundle(property, context), '2019-09 with defaults')
      if (filled(structuredClone(notes.default)) === undefined) continue
      context.onIgnored(
        pointerTo(pointer, 'default'),
        `its default ${JSON.stringify(notes.default)} does not fit it`,
      )
      notes.default = undefined
    }
  }
}

/** Compiles a part that has no counterpart among our types and checkers. It may fill in the defaults within a value. */
export function compileNode(node: SchemaNode, context: Context, fillsDefaults: boolean): SchemaCheck {
  const file = [...reachable([node])].find(({ keywords }) => context.hasFiles && keywords.format === 'binary')
  if (file !== undefined)
    throw schemaError(file.pointer, `a file cannot be read inside ${node.pointer}, which only Ajv can judge`)
  if (fillsDefaults) dropBrokenDefaults(node, context)
  try {
    return compileJsonSchema(bundle(node, context), fillsDefaults ? '2019-09 with defaults' : '2019-09')
  } catch (error) {
    throw schemaError(node.pointer, `Ajv refuses the schema: ${(error as Error).message}`)
  }
}
