import { causeOf } from '../../errors/catching.js'
import { DeclarationError } from '../../errors/declaration-error.js'
import { amend, toSecret } from '../../param/declare/bind-checkers.js'
import { copyValue, type Declaration } from '../../param/declare/declaration.js'
import { verifyValues } from '../../param/declare/startup-check.js'
import type { Context } from '../context.js'
import { Flat, noteOf } from '../read/flatten.js'
import { pointerTo, type SchemaNode } from '../read/node.js'

/** What a declaration's own checkers have against its default or examples, if anything. */
function faultOf(declaration: Declaration): string | undefined {
  try {
    verifyValues(declaration)
    return undefined
  } catch (error) {
    if (error instanceof DeclarationError) return causeOf(error)
    throw error
  }
}

function isText(value: unknown): value is string {
  return typeof value === 'string' && value.trim() !== ''
}

function withDefault(declaration: Declaration, node: SchemaNode, context: Context): Declaration {
  const note = noteOf(node, 'default')
  if (note === undefined) return declaration
  const changed = amend(declaration, { presence: 'default', default: copyValue(note.value) })
  const fault = faultOf(changed)
  if (fault !== undefined) context.onIgnored(pointerTo(note.node.pointer, 'default'), fault)
  return fault === undefined ? changed : declaration
}

/** A declaration with the default of its schema, and with what the schema has to say for help. */
export function annotate(plain: Declaration, node: SchemaNode, context: Context): Declaration {
  const isPassword = new Flat(node, 'string').hasFormat('password')
  const isSecret = isPassword || (noteOf(node, 'writeOnly')?.value === true && plain.type.name === 'string')
  const declaration = withDefault(isSecret ? toSecret(plain) : plain, node, context)
  const title = noteOf(node, 'title')
  const description = noteOf(node, 'description')?.value
  // The title of an object names its type, as in `optional_fields_address`, which would only blur an error.
  const isLabel = declaration.type.structure === undefined && declaration.type.readAll === undefined
  const label = isLabel && isText(title?.value) ? title.value : undefined
  const fits = (example: unknown): boolean =>
    faultOf(amend(declaration, { presence: 'required', examples: [example] })) === undefined
  return amend(declaration, {
    label,
    help: [description ?? (label === undefined ? title?.value : undefined)].filter(isText),
    examples: (noteOf(node, 'examples')?.value ?? []).filter(fits).map(copyValue),
    deprecated: noteOf(node, 'deprecated')?.value === true || undefined,
  })
}
