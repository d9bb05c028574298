import { JsonSource } from '../../json/source.js'
import { isJsonValue } from '../../types/documents/json.js'
import type { SetModel } from '../declare/declaration.js'
import { allDeclarations, allSets } from '../describe/tree.js'

const mindingJson = new WeakMap<SetModel, boolean>()

/** Whether a set treats JSON otherwise than text, at any depth. */
export function mindsJson(set: SetModel): boolean {
  const minds =
    mindingJson.get(set) ??
    (allSets(set).some(({ loose }) => loose) || allDeclarations(set).some(({ exactJson }) => exactJson))
  mindingJson.set(set, minds)
  return minds
}

/** A value that a program or another parser has made, as the JSON that it would be sent as; nothing if JSON cannot write it. */
export function asSentJson(value: unknown): JsonSource | undefined {
  return isJsonValue(value) ? new JsonSource(JSON.stringify(value)) : undefined
}
