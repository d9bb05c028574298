import type { Translator } from '../../i18n/translator.js'
import type { Chapter } from '../model/chapter.js'
import type { HelpExample, HelpRoute } from '../model/document.js'
import type { Endpoint } from '../model/endpoint.js'
import { groupsOf, jointDemandsOf, word } from '../model/outline.js'
import { bodyTypeMarkup } from './body-type.js'
import { fieldsOf } from './field-tree.js'
import { type Content, html, type Markup } from './markup.js'
import { nodeMarkup } from './node.js'
import { demandList, noteMarkup, usageMarkup } from './param.js'

function paramsMarkup(chapter: Chapter, translator: Translator): Content {
  const fields = fieldsOf(chapter, translator)
  if (fields.length === 0) return html`<p class="block muted">${word(translator, 'noParameters')}</p>`
  return groupsOf(fields, ({ param }) => param).map(
    ([heading, members], at) =>
      html`<div class="row columns"><h3><bdi>${heading ?? word(translator, 'parameters')}</bdi></h3>
        ${at === 0 && html`<span class="live" aria-hidden="true">${word(translator, 'try')}</span>`}</div>
        ${members.map((field) => nodeMarkup(field, fields, translator))}`,
  )
}

function exampleMarkup({ request, values, description }: HelpExample, translator: Translator): Markup {
  return html`<li><div>${description !== undefined && html`<p class="prose"><bdi>${description}</bdi></p>`}
    <code>${request}</code></div>
    <button type="button" class="live" data-example="${JSON.stringify(values)}">${word(translator, 'try')}</button></li>`
}

function remarksMarkup(route: HelpRoute, translator: Translator): Content {
  const { notes = [], examples = [] } = route
  const demands = jointDemandsOf(route, false, translator)
  return [
    demands.length > 0 &&
      html`<div class="block"><h3>${word(translator, 'rules')}</h3>${demandList(demands)}</div>`,
    notes.length > 0 && html`<div class="block">${notes.map(noteMarkup)}</div>`,
    examples.length > 0 &&
      html`<div class="block"><h3>${word(translator, 'examples')}</h3>
        <ul class="examples">${examples.map((example) => exampleMarkup(example, translator))}</ul></div>`,
  ]
}

function consoleMarkup(chapter: Chapter, translator: Translator): Markup {
  const { endpoint, listing } = chapter
  // A parameter that is the whole body has its own inputs, which a second editor would overrule.
  const hasEditor =
    endpoint.hasBody && endpoint.hasBodySchema && !listing.params.some(({ sources }) => sources[0] === 'body')
  const headers = endpoint.version && `Accept-Version: ${endpoint.version}`
  const editor = (name: string, example: string, text = ''): Markup =>
    html`<textarea class="${name}" rows="3" dir="ltr" spellcheck="false" aria-label="${word(translator, name)}" placeholder="${example}">${text}</textarea>`
  return html`<div class="block console live">
    ${bodyTypeMarkup(chapter, translator)}
    ${hasEditor && html`<details open><summary>${word(translator, 'body')}</summary>${editor('body', '{}')}</details>`}
    <details><summary>${word(translator, 'otherHeaders')}</summary>${editor('otherHeaders', 'Authorization: Bearer …', headers)}</details>
    <div class="curl" dir="ltr"><pre></pre><button type="button" class="copy" aria-live="polite">${word(translator, 'copy')}</button></div>
    <div class="actions"><button class="send">${word(translator, 'send')}</button><button type="reset">${word(translator, 'reset')}</button></div>
    <div class="error general" role="alert"></div>
    <div class="reply" hidden>
      <div class="reply-head"><h3>${word(translator, 'reply')}</h3><span class="status" role="status" dir="ltr"></span></div>
      <pre class="reply-body" dir="ltr" tabindex="0"></pre>
      <a class="download" download hidden>${word(translator, 'download')}</a>
      <details><summary>HTTP</summary><pre class="reply-headers" dir="ltr"></pre></details>
    </div></div>`
}

/** A route's method and URL pattern, as its heading and the route list show them. */
export function signatureMarkup({ method, url, version }: Endpoint): Markup {
  return html`<span class="signature"><span class="method" data-method="${method}">${method}</span> <code>${url}</code>${version !== undefined && html` <span class="badge">${version}</span>`}</span>`
}

/** One route: its help and its try-it form. */
export function routeMarkup(chapter: Chapter, translator: Translator): Markup {
  const { id, endpoint, route } = chapter
  const { summary, description, deprecated, usage } = route
  // Without the script, `dialog` sends nothing; any other method would put the inputs into the help URL.
  return html`<section class="route" id="${id}" aria-labelledby="${id}--title">
    <div class="block">
      <h2 id="${id}--title"><a href="#${id}">${signatureMarkup(endpoint)}</a>${deprecated && html` <span class="badge deprecated">${word(translator, 'deprecated')}</span>`}</h2>
      ${summary !== undefined && html`<p class="summary"><bdi>${summary}</bdi></p>`}
      ${description !== undefined && html`<p class="prose muted"><bdi>${description}</bdi></p>`}
      ${usageMarkup(usage)}
    </div>
    <form method="dialog" novalidate autocomplete="off" data-method="${route.method}" data-path="${JSON.stringify(endpoint.path)}">
      ${paramsMarkup(chapter, translator)}${remarksMarkup(route, translator)}${consoleMarkup(chapter, translator)}
    </form></section>`
}
