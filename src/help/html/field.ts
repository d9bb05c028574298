import type { Translator } from '../../i18n/translator.js'
import { plainOf } from '../../param/declare/bind-checkers.js'
import { type InputAttributes, inputOf } from '../inputs/input.js'
import { takesBrackets } from '../model/listing.js'
import { word } from '../model/outline.js'
import type { Field } from './field-tree.js'
import { attributes, type Content, html, type Markup } from './markup.js'

/** `boxes` is a checkbox for each choice, `lines` an item on each line, and `document` one text of many lines. */
type Kind = InputAttributes['type'] | 'boxes' | 'lines' | 'select' | 'document'

const TRUTHS = [{ value: 'true' }, { value: 'false' }]

/** What joins a name to its value when a map is typed as one text. */
const PAIR_MARKS = new Map([
  ['keyValue', ':'],
  ['flags', '='],
])

/** Whether a field has no input of its own, since its value is made of other fields. */
function isContainer({ param, members, item }: Field): boolean {
  return item !== undefined || (members !== undefined && param.type !== 'either')
}

/**
 * The kind of input that fits a field; none if its value is made of other fields. It departs from
 * `inputOf` only where the page's script can do more than a plain form can.
 */
export function kindOf(field: Field): Kind | undefined {
  const { param, declaration, source, role, members } = field
  if (isContainer(field)) return undefined
  const { type } = plainOf(declaration)
  const { attributes: input, choices } = inputOf(declaration)
  const isWholeBody = source === 'body' && role === 'top'
  if (input.type === 'file' || (isWholeBody && type.kind === 'bytes')) return 'file'
  if (param.secret) return 'password'
  if (param.list) return source === 'path' ? 'text' : choices ? 'boxes' : 'lines'
  if (choices) return 'select'
  if (input.type === 'checkbox') {
    // A checkbox cannot tell "false" from "not sent", which matters where there is no default.
    const isAlwaysKnown =
      (members ?? field.branches) === undefined &&
      (param.required || typeof declaration.default === 'boolean')
    return source !== 'path' && isAlwaysKnown ? 'checkbox' : 'select'
  }
  if (isWholeBody && (type.name === 'string' || type.name === 'json')) return 'document'
  // The script adds the browser's offset, which a picker leaves out.
  const isInstant =
    type.name === 'datetime' && !(type.options as { relative?: boolean } | undefined)?.relative
  return isInstant ? 'datetime-local' : input.type
}

function controlOf(field: Field, kind: Kind, translator: Translator): Markup {
  const { id, role, param, declaration, segment, mayBeLeftOut } = field
  const { attributes: input, choices = TRUTHS } = inputOf(declaration)
  const described = {
    'aria-labelledby': `${id}-name`,
    'aria-describedby': role === 'row' ? `${id}-error` : `${id}-type ${id}-about ${id}-error`,
  }
  // A name lets a browser fill the input in, but hides the form's member of that name from the script.
  const mayHide = /^(?:dataset$|(?:add|aria|query)[A-Z])/.test(param.name)
  const common = attributes({
    id: `${id}-input`,
    name: role === 'top' && !mayHide && param.name,
    ...described,
    // Without its segment the URL would be another route's, so the browser must not send the request.
    required: segment !== undefined && !segment.optional && segment.key !== '*',
    'aria-required': param.required && !mayBeLeftOut && field.members === undefined && 'true',
  })
  switch (kind) {
    case 'file':
      return html`<input type="file"${common}${attributes({ accept: input.accept, multiple: input.multiple })}>`
    case 'password':
      return html`<input type="password"${common} autocomplete="new-password">`
    case 'checkbox':
      return html`<input type="checkbox"${common}${attributes({ checked: param.default === 'true' })}>`
    case 'select':
      return html`<select${common}><option value="">${word(translator, 'notSent')}</option>${choices.map(
        ({ value }) => html`<option value="${value}">${value || '""'}</option>`,
      )}</select>`
    case 'boxes':
      return html`<div class="boxes" role="group"${attributes(described)}>${choices.map(
        ({ value }) =>
          html`<label><input type="checkbox" value="${value}"><code>${value || '""'}</code></label>`,
      )}</div>`
    case 'document':
      return html`<textarea rows="5"${common} dir="auto" spellcheck="false"></textarea>`
    case 'lines':
      return html`<textarea rows="2"${common} dir="auto" spellcheck="false"></textarea>
        <p class="hint">${word(translator, 'onePerLine')}</p>`
    default: {
      // The form is for trying wrong values too, so it takes no attribute that would stop the typing.
      const { min, max, step = kind === 'datetime-local' && 'any', inputmode } = input
      const placeholder = field.members === undefined && param.default
      return html`<input type="${kind}"${common}${attributes({ min, max, step, inputmode, placeholder })} dir="auto" autocapitalize="off" spellcheck="false">`
    }
  }
}

/** How JSON writes the field's text: `literal` as a number or a boolean where it is one, and `raw` as it is. */
function jsonFormOf(field: Field): 'literal' | 'raw' | undefined {
  const { name, kind, input } = plainOf(field.declaration).type
  if (name === 'json') return 'raw'
  return kind === 'bool' || (kind === 'number' && input?.type === 'number') ? 'literal' : undefined
}

/** The checkboxes for what an input cannot say. */
function switchesOf(field: Field, translator: Translator): Content {
  const { param, declaration, source } = field
  const mayBeEmpty = !param.required && (isContainer(field) || (param.list && declaration.omitsKey))
  const names = [
    ...(param.nullable ? ['sendNull'] : []),
    ...(mayBeEmpty && param.type !== 'file' ? ['sendEmpty'] : []),
  ]
  return (
    names.length > 0 &&
    takesBrackets(source) &&
    html`<div class="boxes switches">${names.map(
      (name) => html`<label><input type="checkbox" class="${name}">${word(translator, name)}</label>`,
    )}</div>`
  )
}

/** A field's input with the place for its errors. The page's script goes by its `data-` attributes. */
export function fieldMarkup(field: Field, translator: Translator): Markup {
  const { id, role, param, source, segment } = field
  const kind = kindOf(field)
  const data = attributes({
    'data-key': param.name,
    'data-kind': kind,
    'data-source': source,
    'data-sources': param.in.join(' '),
    'data-segment': segment?.key,
    'data-list':
      param.list !== undefined &&
      (param.type === 'either' || !field.declaration.type.structure ? 'plain' : 'rows'),
    'data-tuple': param.type === 'tuple' && param.list === undefined,
    'data-separator': param.list ? param.list.separator : param.separator,
    'data-zone': (plainOf(field.declaration).type.options as { zone?: string } | undefined)?.zone,
    'data-pairs': PAIR_MARKS.get(param.type),
    'data-json': jsonFormOf(field),
    'data-required': param.required,
    'data-default': field.branches && param.default,
  })
  const entryName = word(translator, 'entryName')
  const isTop = role === 'top'
  return html`<div class="field live"${data}>
    ${role === 'entry' && html`<input type="text" class="entry-name" aria-label="${entryName}" placeholder="${entryName}" dir="auto" autocapitalize="off" spellcheck="false">`}
    ${kind !== undefined && html`<div class="control">${controlOf(field, kind, translator)}</div>`}${switchesOf(field, translator)}
    ${isTop && (source === 'header' || source === 'path') && html`<p class="hint curl-only" hidden>${word(translator, 'curlOnly')}</p>`}
    <div class="error" id="${id}-error" tabindex="-1"></div></div>`
}
