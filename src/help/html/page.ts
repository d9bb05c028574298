import type { Translator } from '../../i18n/translator.js'
import type { Chapter } from '../model/chapter.js'
import { declaredIn } from '../model/listing.js'
import { word } from '../model/outline.js'
import { attributes, html, type Markup } from './markup.js'
import { routeMarkup, signatureMarkup } from './route.js'

/** What a page knows of where it is served. */
export interface Site {
  /** The available languages, the fallback first. */
  readonly languages: readonly string[]
  /** How many segments the help route's URL has; any before them belong to a proxy. */
  readonly depth: number
}

/** A page for more routes than this is an index, which links to a page for each. A route takes about 8 kB. */
const MAX_ROUTES_ON_PAGE = 50

/** A language's name in that language. */
function nameOf(language: string): string {
  const name = new Intl.DisplayNames([language, 'en'], { type: 'language' }).of(language) ?? language
  return name.replace(/^./u, (first) => first.toUpperCase())
}

function languageMenu(languages: readonly string[], filter: string, translator: Translator): Markup {
  const links = languages.map((language) => {
    const link = attributes({
      href: `?lang=${language}${filter && `&${filter}`}`,
      lang: language,
      hreflang: language,
      'aria-current': language === translator.language && 'true',
    })
    return html`<li><a${link}><bdi>${nameOf(language)}</bdi></a></li>`
  })
  return html`<details class="languages"><summary><span class="unseen">${word(translator, 'language')} </span>${nameOf(translator.language)}</summary><ul>${links}</ul></details>`
}

function routeLink({ endpoint, summary }: Chapter, href: string): Markup {
  return html`<a href="${href}">${signatureMarkup(endpoint)}${summary !== undefined && html`<span class="gist"><bdi>${summary}</bdi></span>`}</a>`
}

/** A route in the index. It has the route's anchor, so that a link made for the whole page still finds it. */
function indexEntry(chapter: Chapter, { language }: Translator): Markup {
  const { id, endpoint, listing } = chapter
  const query = new URLSearchParams({ lang: language, route: endpoint.url, method: endpoint.method })
  const keys = new Set(declaredIn(listing).map(({ member }) => member.declaration.key))
  return html`<li id="${id}" data-words="${[...keys].join(' ')}">${routeLink(chapter, `?${query}`)}</li>`
}

/**
 * The help page, in pieces that each take little time. `filter` is the query that chose these chapters, or
 * `undefined` for all of them. The page's links are only queries, so they hold under any prefix.
 */
export function* renderPage(
  chapters: readonly Chapter[],
  filter: URLSearchParams | undefined,
  { languages, depth }: Site,
  translator: Translator,
): Generator<string> {
  const { language } = translator
  const isIndex = chapters.length > MAX_ROUTES_ON_PAGE && !filter?.has('route')
  const data = attributes({
    class: isIndex && 'index',
    'data-depth': String(depth),
    'data-fallback': languages[0],
    'data-copied': word(translator, 'copied'),
    'data-failed': word(translator, 'failed'),
  })
  yield html`<!doctype html>
    <html lang="${language}" dir="${translator.direction}">
    <head>
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>${word(translator, 'title')}</title>
      <link rel="stylesheet" href="?asset=page.css">
      <script type="module" src="?asset=page.js"></script>
    </head>
    <body${data}>
      <a class="skip" href="#content">${word(translator, 'skip')}</a>
      <header>
        <h1>${word(translator, 'title')}</h1>
        ${languageMenu(languages, String(filter ?? ''), translator)}
        <button type="button" class="theme live" aria-label="${word(translator, 'darkTheme')}" title="${word(translator, 'darkTheme')}"></button>
      </header>
  `.source
  const search = html`<input type="search" class="filter live" aria-label="${word(translator, 'filter')}" placeholder="${word(translator, 'filter')}">`
  const all =
    filter !== undefined && html`<a class="all" href="?lang=${language}">${word(translator, 'allRoutes')}</a>`
  const empty = html`<p class="empty" role="status"${attributes({ hidden: chapters.length > 0 })}>${word(translator, 'noRoutes')}</p>`
  if (isIndex) {
    yield html`<main id="content" tabindex="-1">
      <p class="muted">${word(translator, 'chooseRoute')}</p>${search}${all}${empty}
      <ul class="routes" aria-label="${word(translator, 'routes')}">`.source
    for (const chapter of chapters) yield indexEntry(chapter, translator).source
    yield '</ul>'
  } else {
    yield html`<nav aria-label="${word(translator, 'routes')}">${search}<ul class="routes">`.source
    for (const chapter of chapters) yield html`<li>${routeLink(chapter, `#${chapter.id}`)}</li>`.source
    yield html`</ul>${all}</nav><main id="content" tabindex="-1">${empty}`.source
    for (const chapter of chapters) yield routeMarkup(chapter, translator).source
  }
  yield '</main>\n</body>\n</html>\n'
}
