import type { FastifyRequest } from 'fastify'
import { UsageError } from '../../errors/usage-error.js'
import { say } from '../../i18n/message.js'
import { hint } from '../../i18n/nearest.js'
import type { Translator } from '../../i18n/translator.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import { ParamSet } from '../../param/declare/set.js'
import { isOutsideForm } from '../../param/declare/sources.js'
import { describeTitle } from '../../param/describe/text.js'
import { keyIndexOf } from '../../param/intake/key-index.js'
import { takeInSent } from '../../param/intake/take-in.js'
import { Budget } from '../../param/intake/tree.js'
import { nameOf } from '../../param/report/place.js'
import { type ParamIssue, type Problem, plainReport, shortOf } from '../../param/report/report.js'
import { localeOf } from '../registration.js'
import { type ArgsRequest, REFUSAL, runOf } from '../request/state.js'
import { describeField, type FormField } from './field.js'
import { elementOf, type FormNode } from './node.js'
import { FormTree } from './tree.js'

/** A message, with the name of the field that has it. The name is empty for one of the form's own `errors`. */
export interface FormError {
  readonly name: string
  readonly message: string
}

/** What a template needs to show a form, in the request's language. */
export interface FormState {
  /** Whether the request was checked against the set and passed. */
  readonly ok: boolean
  /** The language of its texts, for the attribute `lang`. */
  readonly language: string
  /** The direction of that language, for the attribute `dir`. */
  readonly dir: 'ltr' | 'rtl'
  /** The messages that belong to no field. */
  readonly errors: string[]
  /** Every message, those of the fields too, for a summary at the top of the page. */
  readonly allErrors: FormError[]
  /** A field by its name in bracket form, such as `items[0][sku]`. It throws if the set has no such name. */
  readonly field: (name: string) => FormField
  /** The names of a list's rows or a record's entries as sent. A list is filled up with empty rows to `atLeast`. */
  readonly rows: (name: string, atLeast?: number) => string[]
}

/** Any route's request, whatever its generics and its kind of server. */
type AnyRequest = Pick<FastifyRequest, 'id'> & { readonly server: object; readonly routeOptions: object }

function nodeAt(tree: FormTree, name: string): FormNode {
  const found = tree.find(name, false)
  if (found?.rest === '' || (found?.rest === '[]' && found.node.declaration.list)) return found.node
  const keys = tree.keysIn(found?.node)
  const advice = keys.length === 0 ? '' : `; ${hint(found?.rest.replace(/^[[.]|\]$/g, '') ?? name, keys)}`
  throw new UsageError('FST_PARAM_BAD_INPUT', `The form has no field "${name}"${advice}`)
}

/** The name of the field that shows an issue, or an empty one. What no input could have sent has no field. */
function ownerOf({ param, code, in: source }: ParamIssue, tree: FormTree): string {
  if (code === 'unknown' || isOutsideForm(source)) return ''
  return (param !== '' && tree.find(param, true)?.node.name) || ''
}

function labelOf(node: FormNode, tree: FormTree, translator: Translator): string {
  const { parent, step, declaration } = node
  if (parent === undefined || step === undefined) return describeTitle(declaration, translator)
  if (parent.declaration.list === undefined) return String(step)
  // Messages count the rows that were sent, whatever their indexes are.
  const sent = [...tree.elementsOf(parent).keys()]
  const at = sent.indexOf(String(step))
  const position = at !== -1 ? at + 1 : sent.length + Math.max(1, Number(step) - Number(sent.at(-1) ?? -1))
  return translator.say(say('nested.row', { list: labelOf(parent, tree, translator), position }))
}

function rowsOf(node: FormNode, atLeast: number, tree: FormTree): string[] {
  const { name, declaration } = node
  if (elementOf(declaration) === undefined)
    throw new UsageError(
      'FST_PARAM_BAD_INPUT',
      `"${name}" has no rows, since it is neither a list nor a record`,
    )
  const steps = new Set(tree.elementsOf(node).keys())
  const last = Number([...steps].at(-1) ?? -1)
  // An index is the client's, and may be too large to count on from.
  let next = last < 2 ** 48 ? last + 1 : 0
  while (declaration.list !== undefined && steps.size < atLeast) steps.add(String(next++))
  return Array.from(steps, (step) => `${name}[${step}]`)
}

/**
 * The values, errors and input attributes of a form, for any template engine. Where `set` is not the
 * route's `args`, as on the route that shows the form, it is the empty form with its defaults.
 * @example
 * app.post('/signup', { schema: { args }, attachValidation: true }, (request, reply) => {
 *   const form = formState(request, args)
 *   return form.ok ? reply.redirect('/welcome', 303) : reply.code(400).view('signup', { form })
 * })
 */
export function formState(request: AnyRequest, set: ParamSet<unknown>): FormState {
  const own = request as ArgsRequest
  if (!(set instanceof ParamSet))
    throw new UsageError('FST_PARAM_BAD_INPUT', 'formState needs a set, from param.set, after the request')
  const locale = localeOf(own)
  if (locale === undefined)
    throw new UsageError(
      'FST_PARAM_BAD_INPUT',
      "formState needs fastify-param to be registered in the route's scope",
    )
  const { translator } = locale
  const isChecked = own.routeOptions.schema?.args === set
  const run = isChecked ? runOf(own) : undefined
  const problems = isChecked ? (run?.problems ?? own[REFUSAL]) : undefined
  const sent = run?.sent() ?? takeInSent(keyIndexOf(set.compiled), [], new Budget(DEFAULT_LIMITS))
  const tree = new FormTree(sent)
  const { errors, listed } = plainReport(problems ?? [], translator, sent.budget.limits.errors)
  const allErrors = errors.map((issue, at) => {
    // An error does not show the names in a secret record, but the form's inputs have them.
    const { place } = listed[at] as Problem
    const param = place?.parent?.declaration.secret ? nameOf(place, true) : issue.param
    return { name: ownerOf({ ...issue, param }, tree), message: issue.message }
  })
  const errorsOf = (name: string): string[] =>
    allErrors.filter((error) => error.name === name).map(({ message }) => message)
  // An error of something inside the field keeps the sentence that says what that is.
  const shortErrorsOf = (name: string): string[] =>
    errors.flatMap(({ param, message }, at) => {
      if (allErrors[at]?.name !== name) return []
      return param === name ? shortOf(listed[at] as Problem, message, translator) : message
    })
  return {
    ok: run !== undefined && problems === undefined,
    language: translator.language,
    dir: translator.direction,
    errors: errorsOf(''),
    allErrors,
    field(name) {
      const node = nodeAt(tree, name)
      const own = { errors: errorsOf(node.name), shortErrors: shortErrorsOf(node.name) }
      return describeField(node, labelOf(node, tree, translator), own, locale)
    },
    rows: (name, atLeast = 0) => rowsOf(nodeAt(tree, name), atLeast, tree),
  }
}
