import { say } from '../i18n/message.js'
import type { Voice } from '../i18n/voice.js'
import type { Source } from '../param/declaration.js'
import type { HelpExample, HelpParam, HelpRoute } from './document.js'
import { type Endpoint, listedOn, type Segment, segmentOf } from './endpoint.js'
import type { Field } from './html-field.js'
import { demandList, paramMarkup } from './html-param.js'
import { type Content, html, type Markup } from './markup.js'
import { groupsOf, jointDemandsOf, word } from './outline.js'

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
function bareParam({ key, optional }: Segment, voice: Voice): HelpParam {
  const expects = voice.say(say('types.string'))
  return { name: key, in: ['path'], type: 'string', required: !optional, help: [], rules: [], expects }
}

function fieldsOf({ id, endpoint, route }: Chapter, voice: Voice): Field[] {
  const segments = endpoint.path.filter((part) => typeof part !== 'string')
  const keys = listedOn(endpoint).map((listed) => segmentOf(endpoint, listed))
  const bare = segments.filter(({ key }) => !keys.includes(key))
  const params = [...bare.map((segment) => bareParam(segment, voice)), ...route.params]
  const segmentKeys = [...bare.map(({ key }) => key), ...keys]
  return params.map((param, at) => ({
    id: `${id}--${at}`,
    param,
    source: sourceOf(endpoint, param.in),
    segment: segmentKeys[at],
    essential: segments.some(({ key, optional }) => key === segmentKeys[at] && !optional && key !== '*'),
  }))
}

function paramsMarkup(chapter: Chapter, voice: Voice): Content {
  const fields = fieldsOf(chapter, voice)
  if (fields.length === 0) return html`<p class="block muted">${word(voice, 'noParameters')}</p>`
  const groups = groupsOf({ ...chapter.route, params: fields.map(({ param }) => param) })
  return groups.map(
    ([heading], at) =>
      html`<div class="row columns"><h3><bdi>${heading ?? word(voice, 'parameters')}</bdi></h3>
        ${at === 0 && html`<span class="live" aria-hidden="true">${word(voice, 'try')}</span>`}</div>
        ${fields.filter(({ param }) => param.group === heading).map((field) => paramMarkup(field, fields, voice))}`,
  )
}

function exampleMarkup({ request, values, description }: HelpExample, voice: Voice): Markup {
  return html`<li><div>${description !== undefined && html`<p class="prose"><bdi>${description}</bdi></p>`}
    <code>${request}</code></div>
    <button type="button" class="live" data-example="${JSON.stringify(values)}">${word(voice, 'try')}</button></li>`
}

function remarksMarkup(route: HelpRoute, voice: Voice): Content {
  const { notes = [], examples = [] } = route
  const demands = jointDemandsOf(route, voice)
  return [
    demands.length > 0 &&
      html`<div class="block"><h3>${word(voice, 'rules')}</h3>${demandList(demands)}</div>`,
    notes.length > 0 &&
      html`<div class="block">${notes.map((note) => html`<p class="prose note"><bdi>${note}</bdi></p>`)}</div>`,
    examples.length > 0 &&
      html`<div class="block"><h3>${word(voice, 'examples')}</h3>
        <ul class="examples">${examples.map((example) => exampleMarkup(example, voice))}</ul></div>`,
  ]
}

function consoleMarkup({ endpoint }: Chapter, voice: Voice): Markup {
  const editor = (name: string, example: string): Markup =>
    html`<textarea class="${name}" rows="3" dir="ltr" spellcheck="false" aria-label="${word(voice, name)}" placeholder="${example}"></textarea>`
  return html`<div class="block console live">
    ${endpoint.hasBody && endpoint.hasBodySchema && html`<details open><summary>${word(voice, 'body')}</summary>${editor('body', '{}')}</details>`}
    <details><summary>${word(voice, 'otherHeaders')}</summary>${editor('otherHeaders', 'Authorization: Bearer …')}</details>
    <div class="curl" dir="ltr"><pre></pre><button type="button" class="copy" aria-live="polite">${word(voice, 'copy')}</button></div>
    <div class="actions"><button class="send">${word(voice, 'send')}</button><button type="reset">${word(voice, 'reset')}</button></div>
    <div class="error general" role="alert"></div>
    <div class="reply" hidden>
      <div class="reply-head"><h3>${word(voice, 'reply')}</h3><span class="status" role="status" dir="ltr"></span></div>
      <pre class="reply-body" dir="ltr" tabindex="0"></pre>
      <a class="download" download hidden>${word(voice, 'download')}</a>
      <details><summary>HTTP</summary><pre class="reply-headers" dir="ltr"></pre></details>
    </div></div>`
}

/** A route's method and URL pattern, as its heading and the route list show them. */
export function signatureMarkup({ method, url }: HelpRoute): Markup {
  return html`<span class="signature"><span class="method" data-method="${method}">${method}</span> <code>${url}</code></span>`
}

/** One route: its help and its try-it form. */
export function routeMarkup(chapter: Chapter, voice: Voice): Markup {
  const { id, endpoint, route } = chapter
  const { summary, description, deprecated, usage } = route
  // Without the script, `dialog` sends nothing; any other method would put the inputs into the help URL.
  return html`<section class="route" id="${id}" aria-labelledby="${id}--title">
    <div class="block">
      <h2 id="${id}--title"><a href="#${id}">${signatureMarkup(route)}</a>${deprecated && html` <span class="badge deprecated">${word(voice, 'deprecated')}</span>`}</h2>
      ${summary !== undefined && html`<p class="summary"><bdi>${summary}</bdi></p>`}
      ${description !== undefined && html`<p class="prose muted"><bdi>${description}</bdi></p>`}
      <pre class="usage" dir="ltr">${usage.split(/(?=\[[&?]|(?<!\[)[&?])/).map((piece) => html`${piece}<wbr>`)}</pre>
    </div>
    <form method="dialog" autocomplete="off" data-method="${route.method}" data-path="${JSON.stringify(endpoint.path)}">
      ${paramsMarkup(chapter, voice)}${remarksMarkup(route, voice)}${consoleMarkup(chapter, voice)}
    </form></section>`
}
