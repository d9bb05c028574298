import { JsonSource } from '../../json/source.js'
import { isJsonValue } from '../../types/documents/json.js'
import { type Declaration, innerDeclarations, type SetModel } from '../declare/declaration.js'

const mindingJson = new WeakMap<SetModel, boolean>()

/** A document is made JSON by its notation, and says nothing of the parameters around it. */
function minds(declaration: Declaration, seen: Set<Declaration>): boolean {
  const { exactJson, notation, type } = declaration
  if (notation?.isDocument || seen.size === seen.add(declaration).size) return false
  const isLoose = type.structure !== undefined && 'set' in type.structure && type.structure.set.loose
  return exactJson || isLoose || innerDeclarations(declaration).some((inner) => minds(inner, seen))
}

/** Whether a set treats JSON otherwise than text, at any depth. */
export function mindsJson(set: SetModel): boolean {
  const found =
    mindingJson.get(set) ??
    (set.loose || set.members.some(({ declaration }) => minds(declaration, new Set())))
  mindingJson.set(set, found)
  return found
}

/** A value that a program or another parser has made, as the JSON that it would be sent as; nothing if JSON cannot write it. */
export function asSentJson(value: unknown): JsonSource | undefined {
  return isJsonValue(value) ? new JsonSource(JSON.stringify(value)) : undefined
}
