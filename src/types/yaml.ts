import { Buffer } from 'node:buffer'
import { Failure } from '../i18n/failure.js'
import { clause } from '../i18n/message.js'
import { isAlteredAsNumber } from '../json/source.js'
import { tokenizeYaml } from '../json/yaml-tokens.js'
import lazy from '../lazy/modules.cjs'
import type { TypeLimits } from './contract.js'
import { LOSSES, tooDeep } from './json.js'

/** Each alias costs a walk of the whole document. */
const MAX_ALIASES = 100

/** Reads one YAML 1.2 document, refusing what would be altered or lost. */
export function readYamlText(text: string, limits: TypeLimits, malformed: Failure): unknown {
  const { yamlSize = Infinity } = limits
  if (Buffer.byteLength(text) > yamlSize)
    return new Failure('limit', clause('limit.yamlSize', { max: yamlSize }), 413)
  const yaml = lazy.yaml()
  let aliases = 0

  const inspect = (node: unknown, depth: number): Failure | undefined => {
    if (yaml.isAlias(node)) return ++aliases > MAX_ALIASES ? malformed : undefined
    if (yaml.isScalar(node)) {
      const { value } = node
      if (typeof value !== 'bigint' && typeof value !== 'number') return undefined
      node.value = Number(value)
      return isAlteredAsNumber(String(value)) ? LOSSES.number : undefined
    }
    if (!yaml.isCollection(node)) return undefined
    if (depth >= limits.jsonDepth) return tooDeep(limits)
    // The library's own search for repeated keys takes quadratic time.
    const keys = new Set<string>()
    for (const item of node.items) {
      if (yaml.isPair(item)) {
        if (!yaml.isScalar(item.key)) return malformed
        const key = String(item.key.value ?? '')
        if (keys.has(key)) return LOSSES.key
        keys.add(key)
      }
      const fault = inspect(yaml.isPair(item) ? item.value : item, depth + 1)
      if (fault !== undefined) return fault
    }
    return undefined
  }

  try {
    const tokens = tokenizeYaml(text, limits.jsonDepth)
    if (typeof tokens === 'number') return tooDeep(limits)
    const composer = new yaml.Composer({ uniqueKeys: false, intAsBigInt: true, logLevel: 'error' })
    const [document, another] = composer.compose(tokens, true, text.length)
    if (document === undefined || another !== undefined) return malformed
    if (document.errors.length > 0 || document.warnings.length > 0) return malformed
    const fault = inspect(document.contents, 0)
    if (fault instanceof Failure) return fault
    const value: unknown = document.toJS()
    // An alias inside its own anchor makes a value that contains itself.
    if (aliases > 0) JSON.stringify(value)
    return value
  } catch {
    return malformed
  }
}
