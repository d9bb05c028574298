import { fullFormats } from 'ajv-formats/dist/formats.js'

/** The judge of any of JSON Schema's formats. A browser has the common ones at once, and loads the others late. */
export function formatNamed(name: string): unknown {
  return fullFormats[name as keyof typeof fullFormats]
}
