import type { Choice } from '../../checkers/core/contract.js'
import { fitTo, withoutConstraints } from '../../help/inputs/fit.js'
import { type FormInput, type InputAttributes, inputOf, unmistakable } from '../../help/inputs/input.js'
import type { Locale } from '../../i18n/languages.js'
import { appText } from '../../i18n/message.js'
import type { Translator } from '../../i18n/translator.js'
import { JsonSource } from '../../json/source.js'
import { type Declaration, formatValue } from '../../param/declare/declaration.js'
import { holdsSecret } from '../../param/declare/secrets.js'
import { describeHelp } from '../../param/describe/text.js'
import { isArray, isNull, itemsOf, type Sent, textOf } from '../../param/intake/sent.js'
import { localeFormatOf } from '../../param/read/localized.js'
import { printLocalized } from '../../param/report/localize.js'
import { readTruth } from '../../types/text/bool.js'
import { toWallTime } from '../../types/time/wall-time.js'
import { BARE } from '../../wire/entry.js'
import type { FormNode } from './node.js'

/** One option of a select, or one of a group of radio buttons or checkboxes. */
export interface FormChoice {
  readonly value: string
  /** Its description, or else its value. */
  readonly label: string
  readonly selected: boolean
}

/** The attributes of a field's input, but for its name and value. They never refuse what the server accepts. */
export interface FieldAttributes extends InputAttributes {
  readonly checked?: true
}

/** What a template needs for one field. Every text in it is plain text, which the template must escape. */
export interface FormField {
  /** The name of its input, in bracket form. */
  readonly name: string
  /** The text given to `withLabel`, or else the key. */
  readonly label: string
  /** The text as it was sent, or else the default. It is empty for a secret or a file. */
  readonly value: string
  /** The same for each item of a list. */
  readonly values: string[]
  /** Whole sentences, which name the field. */
  readonly errors: string[]
  /** The same errors as they stand beside the field, such as "Enter a value". */
  readonly shortErrors: string[]
  /** The lines given to `withHelp`. */
  readonly help: string[]
  /** Empty unless the parameter has a fixed list of values. */
  readonly choices: FormChoice[]
  readonly attributes: FieldAttributes
}

function textsIn({ value, rest }: Sent, { type, list }: Declaration): string[] {
  // Any other steps lead to a field inside this one.
  if (rest !== '' && (type.structure !== undefined || !/^(?:\[\d*\]|\.\d+)$/.test(rest))) return []
  if (type.structure !== undefined && list !== undefined) return []
  if (type.structure?.kind === 'tuple' && isArray(value)) {
    const { separator } = type.structure
    const texts = Array.from(itemsOf(value), textOf)
    return separator !== undefined && texts.every((text) => typeof text === 'string')
      ? [texts.join(separator)]
      : []
  }
  return Array.from(list !== undefined && isArray(value) ? itemsOf(value) : [value]).flatMap((item) => {
    if (item === BARE) return type.bare ?? ''
    if (isNull(item)) return []
    if (item instanceof JsonSource && type.name === 'json') return item.text
    const text = textOf(item)
    return typeof text === 'string' ? text : []
  })
}

/** The texts to fill the field's inputs with. */
function textsOf({ declaration, rivals, sent, isDefault }: FormNode, plain: Declaration['type']): string[] {
  const { type, presence } = declaration
  if ([declaration, ...rivals].some((one) => holdsSecret(one) || one.type.upload)) return []
  const texts = sent.flatMap((one) => textsIn(one, declaration))
  if (!isDefault) return texts
  // In JSON a map is an object, but an input holds it as one text.
  if (type.pairs !== undefined && presence === 'default')
    return [formatValue(declaration, declaration.default)]
  return plain.input?.type === 'datetime-local' ? texts.map((text) => toWallTime(text, plain)) : texts
}

/** The one text that the server goes by. */
function valueAmong(texts: readonly string[], { list, onRepeat }: Declaration): string {
  if (list?.separator !== undefined) return texts.join(list.separator)
  return (onRepeat === 'last' ? texts.findLast(Boolean) : texts.find(Boolean)) ?? ''
}

/** The input of a node. Where branches declare its name differently, it has to suit them all. */
function inputAt({ declaration, rivals, mayBeLeftOut, isInBranch }: FormNode): FormInput {
  const own = inputOf(declaration, mayBeLeftOut)
  if (!isInBranch)
    return declaration.ignoresInvalid && declaration.presence !== 'required'
      ? { ...own, attributes: withoutConstraints(own.attributes) }
      : own
  const all = [own, ...rivals.map((rival) => inputOf(rival))]
  const attributes = withoutConstraints(own.attributes)
  const isAlike = all.every((one) => one.attributes.type === own.attributes.type)
  const isSecret = all.some((one) => one.attributes.type === 'password')
  const choices = all.every((one) => one.choices) ? all.flatMap((one) => one.choices ?? []) : undefined
  return {
    attributes: isAlike ? attributes : { type: isSecret ? 'password' : 'text' },
    choices: choices && [...new Map(choices.map((choice) => [choice.value, choice])).values()],
  }
}

function describeChoices(choices: readonly Choice[], values: string[], translator: Translator): FormChoice[] {
  const loosely = (text: string): string => text.trim().toLowerCase()
  // Some checkers take a choice in any letter case.
  const picked = new Set(
    values.map(
      (text) =>
        choices.find(({ value }) => value === text) ??
        choices.find(({ value }) => loosely(value) === loosely(text)),
    ),
  )
  return choices.map((choice) => ({
    value: choice.value,
    label: choice.description === undefined ? choice.value : translator.say(appText(choice.description)),
    selected: picked.has(choice),
  }))
}

/** A field's errors, whole and short. */
export type FieldErrors = Pick<FormField, 'errors' | 'shortErrors'>

/** A node as a template sees it. */
export function describeField(node: FormNode, label: string, errors: FieldErrors, locale: Locale): FormField {
  const { translator } = locale
  const { name, declaration } = node
  const { type, list } = declaration
  const plain = type.structure?.kind === 'either' ? type.structure.plain : type
  const { attributes, choices = [] } = inputAt(node)
  // A choice is sent as it was declared, and a localized number could hold the separator.
  const isPrinted = declaration.localized && localeFormatOf(plain) && choices.length === 0 && !list?.separator
  const asDefault = (text: string): string =>
    isPrinted ? printLocalized(text, locale.tag) : unmistakable(declaration, text)
  const texts = textsOf(node, plain).map((text) => (node.isDefault ? asDefault(text) : text))
  const value = valueAmong(texts, declaration)
  const separator = list?.separator
  const values = separator === undefined ? texts : value === '' ? [] : value.split(separator)
  const isChecked = attributes.type === 'checkbox' && readTruth(value.trim()) === true
  return {
    name,
    label,
    value,
    values,
    ...errors,
    help: describeHelp(declaration, translator),
    choices: describeChoices(
      choices,
      list === undefined ? texts.filter((text) => text === value) : values,
      translator,
    ),
    attributes: { ...fitTo(texts, attributes, plain), ...(isChecked && { checked: true }) },
  }
}
