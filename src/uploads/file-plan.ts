import { type SizeBound, sizeBoundOf } from '../checkers/builtin/files/file-size.js'
import type { Declaration } from '../param/declare/declaration.js'
import { needsContent } from '../param/describe/tree.js'
import { isStoredOnDisk } from '../types/upload/file.js'

/** How a file is kept and bounded while it arrives, which follows from the parameters that its key can feed. */
export interface FilePlan {
  /** Those parameters. Only variants make them more than one. */
  readonly declarations: readonly Declaration[]
  /** Whether some parameter needs it in memory. */
  readonly inMemory: boolean
  readonly onDisk: boolean
  /** Whether only a file will do, so that a part counts as one without a file name. */
  readonly expectsFile: boolean
  /** Whether it is the JSON of a nested set, which is parsed in one go and so is bounded as fields are. */
  readonly holdsFields: boolean
  /** The size beyond which it is sure to be refused. */
  readonly bound: SizeBound | undefined
}

const bounds = new WeakMap<Declaration, SizeBound | undefined>()

/** The largest file that a parameter's checkers allow, if they name one. */
export function declaredBound(declaration: Declaration): SizeBound | undefined {
  const { key, secret, type, checkers } = declaration
  if (type.kind !== 'file') return undefined
  if (!bounds.has(declaration)) bounds.set(declaration, sizeBoundOf(checkers, { key, secret, shape: type }))
  return bounds.get(declaration)
}

/** Whether a parameter can take its value from a file. */
export function readsFiles(declaration: Declaration): boolean {
  return declaration.type.readUpload !== undefined || needsContent(declaration)
}

/** Works out what is to become of a file that is sent for these declarations. */
export function planFile(declarations: readonly Declaration[]): FilePlan {
  const readers = declarations.filter(readsFiles)
  const [only, other] = declarations
  // With `onRepeat`, this file may be one that is passed over.
  const isSure = only !== undefined && other === undefined && only.onRepeat === undefined
  return {
    declarations,
    inMemory: readers.some(({ type }) => !isStoredOnDisk(type)),
    onDisk: readers.some(({ type }) => isStoredOnDisk(type)),
    expectsFile: only !== undefined && declarations.every(({ type }) => type.upload),
    holdsFields: declarations.some(({ type }) => type.structure !== undefined),
    bound: isSure ? declaredBound(only) : undefined,
  }
}
