import { Failure } from '../../../i18n/failure.js'
import { type Message, prefer, say } from '../../../i18n/message.js'
import { asciiDigitsAndSigns } from '../../../types/numbers/digits.js'

/**
 * A test whose refusal says so when only digits such as the full-width １２３ are at fault, since they look
 * like 0–9 to the person who typed them. `usual` gives the words that it would have otherwise.
 */
export function namingOtherDigits(
  code: string,
  test: (text: string) => boolean,
  usual: () => Message,
): (text: string) => boolean | Failure {
  let refusal: Failure | undefined
  return (text) => {
    if (test(text)) return true
    const plain = asciiDigitsAndSigns(text)
    if (plain === text || !test(plain)) return false
    refusal ??= new Failure(code, prefer(say('textMatches.digits'), usual()))
    return refusal
  }
}
