import type { Translator } from '../../i18n/translator.js'
import { isWebAddress } from '../../param/declare/declaration.js'
import { demandsOf, describedChoicesOf, type Fact, factsOf, word } from '../model/outline.js'
import { type Field, fieldMarkup, kindOf } from './field.js'
import { attributes, type Content, html, type Markup } from './markup.js'

/** A list of sentences, or nothing if there are none. */
export function demandList(demands: readonly string[]): Content {
  return (
    demands.length > 0 &&
    html`<ul class="demands">${demands.map((demand) => html`<li><bdi>${demand}</bdi></li>`)}</ul>`
  )
}

function factMarkup({ name, values }: Fact, siblings: readonly Field[], translator: Translator): Markup {
  const show = (value: string): Markup => {
    const code = html`<code>${value}</code>`
    if (name !== 'seeAlso') return code
    if (isWebAddress(value)) return html`<a href="${value}" rel="noreferrer">${code}</a>`
    return html`<a href="#${siblings.find(({ param }) => param.name === value)?.id}">${code}</a>`
  }
  return html`<div><dt>${word(translator, name)}</dt>${values.map((value) => html`<dd>${show(value)}</dd>`)}</div>`
}

/** One parameter's row: what it is, and beside that its input. */
export function paramMarkup(field: Field, siblings: readonly Field[], translator: Translator): Markup {
  const { id, param } = field
  const { name, label, help, required, secret, deprecated, expects } = param
  const badge = (key: string): Markup => html`<span class="badge ${key}">${word(translator, key)}</span>`
  const choices = describedChoicesOf(param).map(
    ({ value, description }) =>
      html`<div><dt><code>${value}</code></dt><dd><bdi>${description}</bdi></dd></div>`,
  )
  const target = attributes({ for: kindOf(field) !== 'boxes' && `${id}-input` })
  const facts = factsOf(param).map((fact) => factMarkup(fact, siblings, translator))
  return html`<div class="row" id="${id}"><div>
    <p class="param-head">
      <label id="${id}-name"${target}><code>${name}</code>${label !== undefined && html` <bdi>${label}</bdi>`}</label>
      ${badge(required ? 'required' : 'optional')}${secret && badge('secret')}${deprecated !== undefined && badge('deprecated')}
      <span class="badge sources">${param.in.map((source) => word(translator, `in.${source}`)).join(' · ')}</span>
      <bdi id="${id}-type" class="expects">${expects}</bdi>
    </p>
    <div id="${id}-about" class="about">
      ${help.map((line) => html`<p class="prose"><bdi>${line}</bdi></p>`)}
      ${typeof deprecated === 'string' && html`<p class="prose advice"><bdi>${deprecated}</bdi></p>`}
      ${demandList(demandsOf(param, translator))}
      ${choices.length > 0 && html`<dl class="choices">${choices}</dl>`}
      ${facts.length > 0 && html`<dl class="facts">${facts}</dl>`}
    </div></div>
    ${fieldMarkup(field, translator)}</div>`
}
