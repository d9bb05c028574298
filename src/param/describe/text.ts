import { appText, say } from '../../i18n/message.js'
import type { Translator } from '../../i18n/translator.js'
import { type BoundRule, type Declaration, formatValue, type Member } from '../declare/declaration.js'
import { holdsSecret } from '../declare/secrets.js'

/** The default as a client would send it; nothing for a secret. */
export function describeDefault(declaration: Declaration): string | undefined {
  return declaration.presence === 'default' && !holdsSecret(declaration)
    ? formatValue(declaration, declaration.default)
    : undefined
}

/** What messages call a parameter: its label, or else its key. */
export function describeTitle({ key, label }: Declaration, translator: Translator): string {
  return label === undefined ? key : translator.say(appText(label))
}

/** The lines given to `withHelp`. */
export function describeHelp(declaration: Declaration, translator: Translator): string[] {
  return declaration.help.map((text) => translator.say(appText(text), describeTitle(declaration, translator)))
}

/** One row per checker; the cells of a row are alternatives. */
export function describeRules(declaration: Declaration, translator: Translator): string[][] {
  const title = describeTitle(declaration, translator)
  return declaration.steps.map((step) => step.alternatives().map((cell) => translator.say(cell, title)))
}

/** What becomes of a value that is invalid or left out, where no default or checker shows it. */
export function describeFallbacks(
  { ignoresInvalid, defaultFrom, presence }: Declaration,
  translator: Translator,
): string[] {
  return [
    ...(ignoresInvalid ? [say('help.ignoreInvalid')] : []),
    ...(defaultFrom && presence === 'optional' ? [say('help.defaultFrom')] : []),
  ].map((message) => translator.say(message))
}

/** The rules across parameters, but for those that would give a hidden parameter away. */
export function describeSetRules(rules: readonly BoundRule[], translator: Translator): string[] {
  const isHidden = (member: Member): boolean => member.declaration.hidden
  return rules.filter((rule) => !rule.members.some(isHidden)).map((rule) => translator.say(rule.step.rule()))
}
