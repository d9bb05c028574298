import { appText } from '../i18n/message.js'
import type { Voice } from '../i18n/voice.js'
import { type Declaration, formatValue, type Member } from './declaration.js'
import type { BoundRule } from './rules.js'

/** The default as a client would send it; nothing for a secret. */
export function describeDefault(declaration: Declaration): string | undefined {
  return declaration.presence === 'default' && !declaration.secret
    ? formatValue(declaration, declaration.default)
    : undefined
}

/** What messages call a parameter: its label, or else its key. */
export function describeTitle({ key, label }: Declaration, voice: Voice): string {
  return label === undefined ? key : voice.say(appText(label))
}

/** The lines given to `withHelp`. */
export function describeHelp(declaration: Declaration, voice: Voice): string[] {
  return declaration.help.map((text) => voice.say(appText(text), describeTitle(declaration, voice)))
}

/** One row per checker; the cells of a row are alternatives. */
export function describeRules(declaration: Declaration, voice: Voice): string[][] {
  const title = describeTitle(declaration, voice)
  return declaration.steps.map((step) => step.alternatives().map((cell) => voice.say(cell, title)))
}

/** The rules across parameters, but for those that would give a hidden parameter away. */
export function describeSetRules(rules: readonly BoundRule[], voice: Voice): string[] {
  const isHidden = (member: Member): boolean => member.declaration.hidden
  return rules.filter((rule) => !rule.members.some(isHidden)).map((rule) => voice.say(rule.step.rule()))
}
