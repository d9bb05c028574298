import { isDeeperThan, JsonSource } from './source.js'

/** Valid JSON text, with what JSON.parse made of it. */
export class JsonDocument extends JsonSource {
  readonly value: unknown

  private constructor(text: string, value: unknown) {
    super(text)
    this.value = value
  }

  /** Parses text, or says what is wrong with it. */
  static parse(text: string, maxDepth: number): JsonDocument | 'tooDeep' | 'malformed' {
    if (isDeeperThan(text, maxDepth)) return 'tooDeep'
    try {
      return new JsonDocument(text.trim(), JSON.parse(text))
    } catch {
      return 'malformed'
    }
  }
}
