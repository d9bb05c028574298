import type { Translator } from '../../i18n/translator.js'
import { isWebAddress } from '../../param/declare/declaration.js'
import type { HelpSet } from '../model/document.js'
import {
  demandsOf,
  describedChoicesOf,
  type Fact,
  factsOf,
  jointDemandsOf,
  marksOf,
  word,
} from '../model/outline.js'
import { kindOf } from './field.js'
import type { Field } from './field-tree.js'
import { attributes, type Content, html, type Markup } from './markup.js'

/** A list of sentences, or nothing if there are none. */
export function demandList(demands: readonly string[]): Content {
  return (
    demands.length > 0 &&
    html`<ul class="demands">${demands.map((demand) => html`<li><bdi>${demand}</bdi></li>`)}</ul>`
  )
}

/** A set's note. */
export function noteMarkup(note: string): Markup {
  return html`<p class="prose note"><bdi>${note}</bdi></p>`
}

/** A usage line, which may break before each parameter. */
export function usageMarkup(usage: string): Markup {
  return html`<pre class="usage" dir="ltr">${usage.split(/(?<= )|(?=\[[&?]|(?<!\[)[&?])/).map((piece) => html`<span>${piece}</span>`)}</pre>`
}

/** The rules and notes of an object or a branch. */
export function remarksMarkup(set: HelpSet, isNested: boolean, translator: Translator): Content {
  return [demandList(jointDemandsOf(set, isNested, translator)), set.notes?.map(noteMarkup)]
}

function withBranches(fields: readonly Field[]): Field[] {
  return fields.flatMap((field) => [
    field,
    ...withBranches(field.branches?.flatMap(({ members }) => members) ?? []),
  ])
}

function factMarkup({ name, values }: Fact, siblings: readonly Field[], translator: Translator): Markup {
  const show = (value: string): Markup => {
    const code = html`<code>${value}</code>`
    if (name !== 'seeAlso') return code
    if (isWebAddress(value)) return html`<a href="${value}" rel="noreferrer">${code}</a>`
    return html`<a href="#${withBranches(siblings).find(({ param }) => param.name === value)?.id}">${code}</a>`
  }
  return html`<div><dt>${word(translator, name)}</dt>${values.map((value) => html`<dd>${show(value)}</dd>`)}</div>`
}

/** A field's name. That of a row or an entry is filled in by the script, which knows its place. */
function nameMarkup(field: Field, translator: Translator): Markup {
  const { id, role, param } = field
  const kind = kindOf(field)
  const target = attributes({ for: kind !== undefined && kind !== 'boxes' && `${id}-input` })
  const label = role !== 'row' && param.label !== undefined && html` <bdi>${param.label}</bdi>`
  if (role === 'top' || role === 'member')
    return html`<label id="${id}-name"${target}><code>${param.name}</code>${label}</label>`
  return html`<label id="${id}-name"${target}><code class="place">[${role === 'row' ? 0 : '*'}]</code>${label}</label>
    <button type="button" class="remove live" aria-describedby="${id}-name">${word(translator, 'remove')}</button>`
}

/** What a field is, in words. A row has only its name, since its list is described above it, unless it is a list too. */
export function paramMarkup(field: Field, siblings: readonly Field[], translator: Translator): Markup {
  const { id, role, param } = field
  if (role === 'row' && !param.list) return html`<p class="param-head">${nameMarkup(field, translator)}</p>`
  const { help, deprecated, expects, object } = param
  const badges = marksOf(param, role === 'entry' || role === 'row').map(
    (key) => html`<span class="badge ${key}">${word(translator, key)}</span>`,
  )
  const choices = describedChoicesOf(param).map(
    ({ value, description }) =>
      html`<div><dt><code>${value}</code></dt><dd><bdi>${description}</bdi></dd></div>`,
  )
  const facts = factsOf(param).map((fact) => factMarkup(fact, siblings, translator))
  const showsSources = role === 'top' || field.declaration.sources !== undefined
  return html`<p class="param-head">
      ${nameMarkup(field, translator)}
      ${badges}
      ${showsSources && html`<span class="badge sources">${param.in.map((source) => word(translator, `in.${source}`)).join(' · ')}</span>`}
      <bdi id="${id}-type" class="expects">${expects}</bdi>
    </p>
    <div id="${id}-about" class="about">
      ${help.map((line) => html`<p class="prose"><bdi>${line}</bdi></p>`)}
      ${typeof deprecated === 'string' && html`<p class="prose advice"><bdi>${deprecated}</bdi></p>`}
      ${demandList(demandsOf(param, translator))}
      ${choices.length > 0 && html`<dl class="choices">${choices}</dl>`}
      ${facts.length > 0 && html`<dl class="facts">${facts}</dl>`}
      ${object && remarksMarkup(object, true, translator)}
    </div>`
}
