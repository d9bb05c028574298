import { BAD_ENCODING, Failure, failure } from '../../i18n/failure.js'
import { JsonSource } from '../../json/source.js'
import { readJsonText } from '../../types/documents/json.js'
import { REPEATED } from '../intake/faults.js'
import type { Budget, Fields } from '../intake/tree.js'

/**
 * The members of a JSON object that a loose set keeps, each as its value or its failure. One with the name that the
 * set gives to another key is refused, since it would pass for that parameter's checked value.
 */
export function readUndeclared({ unknown = [], keyIndex }: Fields, { limits }: Budget): Map<string, unknown> {
  const values = new Map<string, unknown>()
  const texts = new Map<string, string>()
  for (const { key, value } of unknown) {
    if (!(value instanceof JsonSource)) continue
    const namesake = keyIndex.members.find(({ name }) => name === key)
    // It is declared after all, for another source.
    if (namesake?.declaration.key === key) continue
    const before = texts.get(key) ?? value.text
    texts.set(key, before)
    if (values.get(key) instanceof Failure) continue
    if (namesake !== undefined) values.set(key, failure('unknown'))
    else if (!key.isWellFormed()) values.set(key, BAD_ENCODING)
    else values.set(key, before === value.text ? readJsonText(value.text, limits) : REPEATED)
  }
  return values
}
