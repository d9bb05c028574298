import type { Translator } from '../../i18n/translator.js'
import { word } from '../model/outline.js'
import { attributes, html, type Markup } from './markup.js'
import { type Chapter, routeMarkup, signatureMarkup } from './route.js'

/** What a page knows of where it is served. */
export interface Site {
  /** The available languages, the fallback first. */
  readonly languages: readonly string[]
  /** How many segments the help route's URL has; any before them belong to a proxy. */
  readonly depth: number
}

const RIGHT_TO_LEFT = ['Adlm', 'Arab', 'Hebr', 'Nkoo', 'Rohg', 'Syrc', 'Thaa']

function directionOf(language: string): 'ltr' | 'rtl' {
  return RIGHT_TO_LEFT.includes(new Intl.Locale(language).maximize().script ?? '') ? 'rtl' : 'ltr'
}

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

function routeLink({ id, route }: Chapter): Markup {
  const { summary } = route
  return html`<li><a href="#${id}">${signatureMarkup(route)}${summary !== undefined && html`<span class="gist"><bdi>${summary}</bdi></span>`}</a></li>`
}

/**
 * The help page. `filter` is the query text that chose these chapters, or `undefined` for all of them.
 * Its links are only queries, so they hold under any prefix.
 */
export function renderPage(
  chapters: readonly Chapter[],
  filter: string | undefined,
  { languages, depth }: Site,
  translator: Translator,
): string {
  const { language } = translator
  const data = attributes({
    'data-depth': String(depth),
    'data-fallback': languages[0],
    'data-copied': word(translator, 'copied'),
    'data-failed': word(translator, 'failed'),
  })
  return html`<!doctype html>
    <html lang="${language}" dir="${directionOf(language)}">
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
        ${languageMenu(languages, filter ?? '', translator)}
        <button type="button" class="theme live" aria-label="${word(translator, 'darkTheme')}" title="${word(translator, 'darkTheme')}"></button>
      </header>
      <nav aria-label="${word(translator, 'routes')}">
        <input type="search" class="filter live" aria-label="${word(translator, 'filter')}" placeholder="${word(translator, 'filter')}">
        <ul class="routes">${chapters.map(routeLink)}</ul>
        ${filter !== undefined && html`<a class="all" href="?lang=${language}">${word(translator, 'allRoutes')}</a>`}
      </nav>
      <main id="content" tabindex="-1">
        <p class="empty" role="status"${attributes({ hidden: chapters.length > 0 })}>${word(translator, 'noRoutes')}</p>
        ${chapters.map((chapter) => routeMarkup(chapter, translator))}
      </main>
    </body>
    </html>
  `.source
}
