import type { Translator } from '../../i18n/translator.js'
import type { Source } from '../../param/declare/declaration.js'
import type { HelpParam } from '../model/document.js'
import { word } from '../model/outline.js'
import { attributes, html, type Markup } from './markup.js'

/** A parameter as the try-it form sends it. */
export interface Field {
  /** Unique in the page. */
  readonly id: string
  readonly param: HelpParam
  /** The one source that the form uses. */
  readonly source: Source
  /** The key of its path segment, if that is its source. */
  readonly segment: string | undefined
  /** Without it the URL would be another route's, so the browser must not send the request. */
  readonly essential: boolean
}

type Kind =
  'file' | 'password' | 'boxes' | 'lines' | 'select' | 'checkbox' | 'date' | 'datetime-local' | 'text'

const TRUTHS: NonNullable<HelpParam['choices']> = [{ value: 'true' }, { value: 'false' }]

/** What joins a name to its value when a map is typed as one text. */
const PAIR_MARKS = new Map([
  ['keyValue', ':'],
  ['flags', '='],
])

/** The kind of input that fits a field. `boxes` is a checkbox for each choice, and `lines` an item on each line. */
export function kindOf({ param, source }: Field): Kind {
  if (param.type === 'file') return 'file'
  if (param.secret) return 'password'
  if (param.list) return source === 'path' ? 'text' : param.choices ? 'boxes' : 'lines'
  if (param.choices) return 'select'
  if (param.type === 'bool') {
    // A checkbox cannot tell "false" from "not sent", which matters where there is no default.
    return source !== 'path' && (param.required || param.default !== undefined) ? 'checkbox' : 'select'
  }
  if (param.relative) return 'text'
  return param.type === 'date' ? 'date' : param.type === 'datetime' ? 'datetime-local' : 'text'
}

function controlOf(field: Field, kind: Kind, translator: Translator): Markup {
  const { id, param, essential } = field
  const described = {
    'aria-labelledby': `${id}-name`,
    'aria-describedby': `${id}-type ${id}-about ${id}-error`,
  }
  // A name lets a browser fill the input in, but hides the form's member of that name from the script.
  const mayHide = /^(?:dataset$|(?:add|aria|query)[A-Z])/.test(param.name)
  const common = attributes({
    id: `${id}-input`,
    name: !mayHide && param.name,
    ...described,
    required: essential,
    'aria-required': param.required && 'true',
  })
  const typed = attributes({
    placeholder: param.default,
    dir: 'auto',
    autocapitalize: 'off',
    spellcheck: 'false',
  })
  const { choices = TRUTHS } = param
  switch (kind) {
    case 'file':
      return html`<input type="file"${common}${attributes({ accept: param.accept?.join(','), multiple: !!param.list })}>`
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
    case 'lines':
      return html`<textarea rows="2"${common} dir="auto" spellcheck="false"></textarea>
        <p class="hint">${word(translator, 'onePerLine')}</p>`
    case 'text':
      return html`<input type="text"${common}${typed}${param.type.startsWith('uint') && !param.list && html` inputmode="numeric"`}>`
    default:
      return html`<input type="${kind}"${common}${kind === 'datetime-local' && html` step="any"`}>`
  }
}

/** A parameter's input with the place for its errors. The page's script goes by its `data-` attributes. */
export function fieldMarkup(field: Field, translator: Translator): Markup {
  const { id, param, source, segment } = field
  const kind = kindOf(field)
  const data = attributes({
    'data-key': param.name,
    'data-kind': kind,
    'data-source': source,
    'data-segment': segment,
    'data-separator': param.list?.separator,
    'data-zone': param.zone,
    'data-pairs': PAIR_MARKS.get(param.type),
    'data-required': param.required,
  })
  return html`<div class="field live"${data}>${controlOf(field, kind, translator)}
    ${(source === 'header' || source === 'path') && html`<p class="hint curl-only" hidden>${word(translator, 'curlOnly')}</p>`}
    <div class="error" id="${id}-error"></div></div>`
}
