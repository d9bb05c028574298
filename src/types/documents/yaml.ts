import { Failure } from '../../i18n/failure.js'
import { clause } from '../../i18n/message.js'
import { tokenizeYamlInSteps } from '../../json/yaml-tokens.js'
import { sizeInWords } from '../../limits/size-words.js'
import type { Steps } from '../../limits/steps.js'
import { utf8Length } from '../../platform/node.js'
import type { TypeLimits } from '../contract.js'
import { TOO_DEEP } from '../upload/mistake.js'
import { readText } from '../upload/text.js'
import { composeYaml } from '../upload/yaml-composer.js'
import { refusePasted } from '../upload/yaml-pasted.js'
import { yamlValue } from '../upload/yaml-value.js'
import { readDocument } from './read-file.js'

function* parseYaml(text: string, maxDepth: number): Steps<unknown> {
  yield* refusePasted(text)
  const tokens = yield* tokenizeYamlInSteps(text, maxDepth)
  if (typeof tokens === 'number') throw TOO_DEEP
  return yield* yamlValue(yield* composeYaml(text, tokens), text.length, maxDepth)
}

/** Reads one YAML 1.2 document, refusing what would be altered or lost. A refusal names the line and the cause. */
export function* readYamlFile(saved: string, limits: TypeLimits): Steps<unknown> {
  const { yamlSize = Infinity } = limits
  const text = yield* readText(saved)
  if (text.length > yamlSize || utf8Length(text) > yamlSize)
    return new Failure('limit', clause('limit.yamlSize', { max: yamlSize, size: sizeInWords(yamlSize) }), 413)
  return yield* readDocument('yaml', parseYaml, text, limits)
}
