import { Document, visit } from 'yaml'
import { readTruth } from '../../types/text/bool.js'

/** Text that every YAML reader, of 1.1 or 1.2, takes as it stands without quotes. */
function isSafeBare(text: string): boolean {
  const isWord = readTruth(text) !== undefined || /^null$/i.test(text)
  return /^\p{L}[^\p{C}\u2028\u2029]*$/u.test(text) && !isWord
}

/** Data as YAML. A `Map` keeps its order, and `undefined` fields are left out. */
export function printYaml(data: unknown): string {
  const document = new Document(data, { aliasDuplicateObjects: false })
  visit(document, {
    Scalar(_, scalar) {
      if (typeof scalar.value === 'string' && !isSafeBare(scalar.value)) scalar.type = 'QUOTE_DOUBLE'
    },
  })
  return document.toString({ lineWidth: 0, blockQuote: false, doubleQuotedAsJSON: true })
}

/** Data as indented JSON. Unlike an object, a `Map` keeps keys such as "2" and "1" in their order. */
export function printJson(data: unknown, indent = ''): string {
  if (typeof data !== 'object' || data === null) return JSON.stringify(data)
  const inner = `${indent}  `
  const isList = Array.isArray(data)
  const lines = (data instanceof Map ? [...data] : Object.entries(data))
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `\n${inner}${isList ? '' : `${JSON.stringify(key)}: `}${printJson(value, inner)}`)
  const body = lines.length === 0 ? '' : `${lines.join(',')}\n${indent}`
  return isList ? `[${body}]` : `{${body}}`
}
