import { say } from '../../i18n/message.js'
import type { Translator } from '../../i18n/translator.js'
import type { Source } from '../../param/declare/declaration.js'
import type { HelpExample, HelpParam, HelpRoute } from '../model/document.js'
import { type Endpoint, listedOn, type Segment, segmentOf } from '../model/endpoint.js'
import { groupsOf, jointDemandsOf, word } from '../model/outline.js'
import type { Field } from './field.js'
import { type Content, html, type Markup } from './markup.js'
import { demandList, paramMarkup } from './param.js'

/** An endpoint with its model in one language. */
export interface Chapter {
  /** Its anchor, the same in every language. */
  readonly id: string
  readonly endpoint: Endpoint
  readonly route: HelpRoute
}

/** The form keeps values out of the URL where it can, but leaves the body to a `schema.body`. */
function sourceOf({ hasBodySchema }: Endpoint, sources: readonly Source[]): Source {
  const liked: Source[] = hasBodySchema ? ['path', 'query'] : ['path', 'form']
  return liked.find((source) => sources.includes(source)) ?? (sources[0] as Source)
}

/** A stand-in for a segment that no listed parameter describes, without which there is no URL to try. */
function bareParam({ key, optional }: Segment, translator: Translator): HelpParam {
  const expects = translator.say(say('types.string'))
  return { name: key, in: ['path'], type: 'string', required: !optional, help: [], rules: [], expects }
}

function fieldsOf({ id, endpoint, route }: Chapter, translator: Translator): Field[] {
  const segments = endpoint.path.filter((part) => typeof part !== 'string')
  const keys = listedOn(endpoint).map((listed) => segmentOf(endpoint, listed))
  const bare = segments.filter(({ key }) => !keys.includes(key))
  const params = [...bare.map((segment) => bareParam(segment, translator)), ...route.params]
  const segmentKeys = [...bare.map(({ key }) => key), ...keys]
  return params.map((param, at) => ({
    id: `${id}--${at}`,
    param,
    source: sourceOf(endpoint, param.in),
    segment: segmentKeys[at],
    essential: segments.some(({ key, optional }) => key === segmentKeys[at] && !optional && key !== '*'),
  }))
}

function paramsMarkup(chapter: Chapter, translator: Translator): Content {
  const fields = fieldsOf(chapter, translator)
  if (fields.length === 0) return html`<p class="block muted">${word(translator, 'noParameters')}</p>`
  const groups = groupsOf({ ...chapter.route, params: fields.map(({ param }) => param) })
  return groups.map(
    ([heading], at) =>
      html`<div class="row columns"><h3><bdi>${heading ?? word(translator, 'parameters')}</bdi></h3>
        ${at === 0 && html`<span class="live" aria-hidden="true">${word(translator, 'try')}</span>`}</div>
        ${fields.filter(({ param }) => param.group === heading).map((field) => paramMarkup(field, fields, translator))}`,
  )
}

function exampleMarkup({ request, values, description }: HelpExample, translator: Translator): Markup {
  return html`<li><div>${description !== undefined && html`<p class="prose"><bdi>${description}</bdi></p>`}
    <code>${request}</code></div>
    <button type="button" class="live" data-example="${JSON.stringify(values)}">${word(translator, 'try')}</button></li>`
}

function remarksMarkup(route: HelpRoute, translator: Translator): Content {
  const { notes = [], examples = [] } = route
  const demands = jointDemandsOf(route, translator)
  return [
    demands.length > 0 &&
      html`<div class="block"><h3>${word(translator, 'rules')}</h3>${demandList(demands)}</div>`,
    notes.length > 0 &&
      html`<div class="block">${notes.map((note) => html`<p class="prose note"><bdi>${note}</bdi></p>`)}</div>`,
    examples.length > 0 &&
      html`<div class="block"><h3>${word(translator, 'examples')}</h3>
        <ul class="examples">${examples.map((example) => exampleMarkup(example, translator))}</ul></div>`,
  ]
}

function consoleMarkup({ endpoint }: Chapter, translator: Translator): Markup {
  const editor = (name: string, example: string): Markup =>
    html`<textarea class="${name}" rows="3" dir="ltr" spellcheck="false" aria-label="${word(translator, name)}" placeholder="${example}"></textarea>`
  return html`<div class="block console live">
    ${endpoint.hasBody && endpoint.hasBodySchema && html`<details open><summary>${word(translator, 'body')}</summary>${editor('body', '{}')}</details>`}
    <details><summary>${word(translator, 'otherHeaders')}</summary>${editor('otherHeaders', 'Authorization: Bearer …')}</details>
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
export function signatureMarkup({ method, url }: HelpRoute): Markup {
  return html`<span class="signature"><span class="method" data-method="${method}">${method}</span> <code>${url}</code></span>`
}

/** One route: its help and its try-it form. */
export function routeMarkup(chapter: Chapter, translator: Translator): Markup {
  const { id, endpoint, route } = chapter
  const { summary, description, deprecated, usage } = route
  // Without the script, `dialog` sends nothing; any other method would put the inputs into the help URL.
  return html`<section class="route" id="${id}" aria-labelledby="${id}--title">
    <div class="block">
      <h2 id="${id}--title"><a href="#${id}">${signatureMarkup(route)}</a>${deprecated && html` <span class="badge deprecated">${word(translator, 'deprecated')}</span>`}</h2>
      ${summary !== undefined && html`<p class="summary"><bdi>${summary}</bdi></p>`}
      ${description !== undefined && html`<p class="prose muted"><bdi>${description}</bdi></p>`}
      <pre class="usage" dir="ltr">${usage.split(/(?=\[[&?]|(?<!\[)[&?])/).map((piece) => html`${piece}<wbr>`)}</pre>
    </div>
    <form method="dialog" autocomplete="off" data-method="${route.method}" data-path="${JSON.stringify(endpoint.path)}">
      ${paramsMarkup(chapter, translator)}${remarksMarkup(route, translator)}${consoleMarkup(chapter, translator)}
    </form></section>`
}
