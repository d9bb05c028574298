import type { Declaration } from '../param/declare/declaration.js'
import type { CompiledSet } from '../param/run/compiled-set.js'

/** Every declaration of a set. */
export function allDeclarations(set: CompiledSet): Declaration[] {
  return set.members.map((member) => member.declaration)
}

/** The declarations that a key of a form can feed. */
export function declarationsAt(set: CompiledSet, key: string): Declaration[] {
  const keys = set.keyIndex().keys.form
  const member = keys?.get(key) ?? keys?.get(key.replace(/\[[^[]*\]$/, ''))
  return member === undefined ? [] : [member.declaration]
}

/** Whether a file that is sent for a declaration is read as text. */
export function needsContent({ type }: Declaration): boolean {
  return type.readUpload !== undefined && type.kind !== 'file'
}
