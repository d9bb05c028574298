import { sentChoices } from '../../checkers/builtin/composing/combinators.js'
import type { Choice } from '../../checkers/core/contract.js'
import { Failure } from '../../i18n/failure.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import { checkAtStartup } from '../../param/check/startup-steps.js'
import { amend } from '../../param/declare/bind-checkers.js'
import type { Declaration } from '../../param/declare/declaration.js'
import { localeFormatOf } from '../../param/read/localized.js'
import type { HtmlInput } from '../../types/contract.js'
import { type Constraints, demandedSchemas, rangeConstraints, textConstraints } from './constraints.js'

/** The attributes of an HTML input. One that does not apply is absent, and a boolean one is `true`. */
export interface InputAttributes extends Constraints {
  readonly type: HtmlInput['type'] | 'file' | 'password'
  readonly required?: true
  readonly inputmode?: 'numeric' | 'email' | 'url'
  readonly accept?: string
  readonly multiple?: true
}

/** The HTML input for a parameter, or for one item of a list that has no separator. */
export interface FormInput {
  readonly attributes: InputAttributes
  /** What a select, or a group of radio buttons or checkboxes, would offer. */
  readonly choices: readonly Choice[] | undefined
}

type Kind = Omit<InputAttributes, 'required'>

/** Whether the built-in checkers are sure to refuse a value. The app's own are never run for this. */
function refuses({ steps }: Declaration, value: unknown): boolean {
  const own = steps.findIndex(({ behaviour }) => behaviour.volatile || behaviour.lookup)
  return checkAtStartup(own === -1 ? steps : steps.slice(0, own), value) instanceof Failure
}

/** Whether the server refuses what an input sends when it is left alone. */
function needsValue(declaration: Declaration, { type: inputType }: Kind): boolean {
  const { type, list, presence, nullable, emptyAsMissing } = declaration
  if (presence !== 'required' || nullable) return false
  // A cookie or a header may stand in for the input.
  const sources = declaration.sources ?? declaration.setSources ?? []
  if (sources.length > 1 && sources.some((source) => source !== 'query' && source !== 'form')) return false
  // Of several inputs with one name, any may stay empty.
  if (list !== undefined) return type.upload === true || list.separator !== undefined
  if (inputType !== 'checkbox' && (type.upload || emptyAsMissing)) return true
  // On a checkbox `required` means "must be ticked", which is wrong wherever false is an answer.
  const blank = type.read(inputType === 'checkbox' ? 'false' : '', DEFAULT_LIMITS)
  return blank instanceof Failure || refuses(declaration, blank)
}

/** A browser's `email` and `url` inputs have rules of their own, so these formats only choose a keyboard. */
function keyboardOf({ itemSteps }: Declaration): Pick<Kind, 'inputmode'> {
  const formats = demandedSchemas(itemSteps).map((schema) => schema.format)
  return formats.includes('email')
    ? { inputmode: 'email' }
    : formats.includes('uri')
      ? { inputmode: 'url' }
      : {}
}

function fileKind({ type, list, itemSteps }: Declaration): Kind {
  // The choices of a file that is read as text are about its content.
  const accepted = type.kind === 'file' ? sentChoices(itemSteps) : undefined
  return {
    type: 'file',
    ...(accepted && { accept: accepted.map(({ value }) => value).join(',') }),
    ...(list && { multiple: true }),
  }
}

function kindOf(declaration: Declaration): Kind {
  const { type, list, secret, itemSteps } = declaration
  const { input = { type: 'text' } } = type
  if (type.upload) return fileKind(declaration)
  if (list?.separator !== undefined) return { type: secret ? 'password' : 'text' }
  if (input.type === 'checkbox') return list === undefined ? input : { type: 'text' }
  // The other text types change their text before the checkers see it.
  const isAsTyped = type.kind === 'text' && type.name === 'string'
  const { pattern, ...lengths } = isAsTyped ? textConstraints(itemSteps) : {}
  // A pattern could spell out part of a secret.
  if (secret) return { type: 'password', ...lengths }
  // An input for numbers or dates would send what the browser makes of the text, and not what was typed.
  const notation = declaration.localized ? localeFormatOf(type) : undefined
  if (notation !== undefined) return { type: 'text', ...(input.inputmode && { inputmode: input.inputmode }) }
  if (isAsTyped) return { type: 'text', ...keyboardOf(declaration), ...lengths, ...(pattern && { pattern }) }
  return input.type === 'text' ? input : { ...input, ...rangeConstraints(type, itemSteps) }
}

/** A declared value as an input sends it. A localized `1.125` could be 1125 as well, which `1.1250` cannot. */
export function unmistakable(declaration: Declaration, text: string): string {
  const isNumber = declaration.localized && localeFormatOf(declaration.type) === 'number'
  return isNumber && /^-?[1-9]\d{0,2}[.,]\d{3}$/.test(text) ? `${text}0` : text
}

function build(declaration: Declaration): FormInput {
  const { type, steps, list } = declaration
  const { structure } = type
  if (structure?.kind === 'either') {
    // Its checkers also see objects, and its members may be sent in place of the plain value.
    return build(
      amend(declaration, { type: structure.plain, presence: 'optional', steps: [], itemSteps: [] }),
    )
  }
  if (structure !== undefined) return { attributes: { type: 'text' }, choices: undefined }
  const kind = kindOf(declaration)
  // A JSON value's choices may be those of the items in it.
  const offers = !type.upload && type.name !== 'json' && (list !== undefined || kind.type !== 'checkbox')
  return {
    attributes: { ...kind, ...(needsValue(declaration, kind) && { required: true }) },
    choices: offers
      ? sentChoices(steps)?.map((one) => ({ ...one, value: unmistakable(declaration, one.value) }))
      : undefined,
  }
}

const inputs = new WeakMap<Declaration, FormInput>()

/**
 * The input for a declaration. Its attributes never refuse what the server accepts. `mayBeLeftOut` says that the
 * parameter is inside something that need not be sent: an optional object, a row, a record or a variant's branch.
 */
export function inputOf(declaration: Declaration, mayBeLeftOut = false): FormInput {
  let input = inputs.get(declaration)
  if (input === undefined) {
    input = build(declaration)
    inputs.set(declaration, input)
  }
  if (!mayBeLeftOut) return input
  const { required: _, ...attributes } = input.attributes
  return { attributes, choices: input.choices }
}

/** Whether a form may leave all the inputs inside a nested parameter blank. */
export function mayStayBlank({ type, list, presence, nullable }: Declaration): boolean {
  return (
    presence !== 'required' ||
    nullable ||
    list !== undefined ||
    !/^(?:object|tuple)$/.test(type.structure?.kind ?? '')
  )
}
