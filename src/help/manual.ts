import { Buffer } from 'node:buffer'
import { createHash } from 'node:crypto'
import type { LRUCache } from 'lru-cache'
import type { Translator } from '../i18n/translator.js'
import lazy from '../lazy/modules.cjs'
import { script, style } from './html/assets.js'
import { renderPage, type Site } from './html/page.js'
import type { Chapter } from './html/route.js'
import { documentSchema, type HelpDocument } from './model/document.js'
import type { Endpoint } from './model/endpoint.js'
import { describeRoute } from './model/route.js'
import { type Format, type HelpQuery, MEDIA_TYPES } from './query.js'
import { renderText } from './text/render.js'
import { printable } from './text/terminal.js'

/** A finished answer of the help route. */
export interface Rendering {
  readonly body: Buffer
  readonly contentType: string
  readonly etag: string
}

type Asset = NonNullable<HelpQuery['asset']>

const ASSETS: Readonly<Record<Asset, () => [mediaType: string, text: string]>> = {
  'page.css': () => ['text/css', style],
  'page.js': () => ['text/javascript', script],
  'schema.json': () => ['application/schema+json', JSON.stringify(documentSchema())],
}

/** How many bytes of finished answers are kept. */
const CACHE_SIZE = 32 * 2 ** 20

/** Anchors such as `post-orders-ident`. A number tells apart routes that would share one. */
function anchorsOf(endpoints: readonly Endpoint[]): string[] {
  const taken = new Set<string>()
  return endpoints.map(({ method, url }) => {
    const stem = (`${method} ${url}`.toLowerCase().match(/[a-z0-9]+/g) ?? []).join('-')
    let anchor = stem
    for (let count = 2; taken.has(anchor); count++) anchor = `${stem}-${count}`
    taken.add(anchor)
    return anchor
  })
}

/** The help of an app's routes. Each answer is rendered once and kept. */
export class Manual {
  readonly #endpoints: readonly Endpoint[]
  readonly #site: Site
  readonly #chapters = new Map<Translator, Chapter[]>()
  readonly #renderings: LRUCache<string, Rendering>

  constructor(endpoints: readonly Endpoint[], site: Site) {
    this.#endpoints = endpoints
    this.#site = site
    this.#renderings = new (lazy.lruCache().LRUCache)<string, Rendering>({
      maxSize: CACHE_SIZE,
      sizeCalculation: ({ body }) => body.length,
    })
  }

  /** The page's script or style, or the schema of the JSON. */
  asset(name: Asset): Rendering {
    return this.#kept(name, ASSETS[name])
  }

  /** Help for the routes that have this URL pattern and this method, each if given. */
  render(format: Format, translator: Translator, { route: url, method: anyCase }: HelpQuery): Rendering {
    const method = anyCase?.toUpperCase()
    const chapters = this.#chaptersIn(translator).filter(
      ({ route }) => (url ?? route.url) === route.url && (method ?? route.method) === route.method,
    )
    // Every filter that matches nothing shares one answer, so only declared text is ever kept or shown.
    const given = chapters.length === 0 ? {} : { ...(url && { route: url }), ...(method && { method }) }
    const filter = (url ?? method) === undefined ? undefined : new URLSearchParams(given).toString()
    return this.#kept(`${format} ${translator.language} ${filter}`, () => [
      MEDIA_TYPES[format],
      this.#write(format, chapters, filter, translator),
    ])
  }

  #write(
    format: Format,
    chapters: readonly Chapter[],
    filter: string | undefined,
    translator: Translator,
  ): string {
    if (format === 'html') return renderPage(chapters, filter, this.#site, translator)
    const document: HelpDocument = {
      language: translator.language,
      routes: chapters.map(({ route }) => route),
    }
    // JSON is read in terminals too, and `stringify` leaves some control characters raw.
    return format === 'text' ? renderText(document.routes, translator) : printable(JSON.stringify(document))
  }

  #chaptersIn(translator: Translator): Chapter[] {
    let chapters = this.#chapters.get(translator)
    if (chapters === undefined) {
      const anchors = anchorsOf(this.#endpoints)
      chapters = this.#endpoints.map((endpoint, at) => ({
        id: anchors[at] as string,
        endpoint,
        route: describeRoute(endpoint, translator),
      }))
      this.#chapters.set(translator, chapters)
    }
    return chapters
  }

  #kept(key: string, write: () => [mediaType: string, text: string]): Rendering {
    let rendering = this.#renderings.get(key)
    if (rendering === undefined) {
      const [mediaType, text] = write()
      const body = Buffer.from(text)
      const etag = `"${createHash('sha256').update(body).digest('base64url').slice(0, 27)}"`
      rendering = { body, contentType: `${mediaType}; charset=utf-8`, etag }
      this.#renderings.set(key, rendering)
    }
    return rendering
  }
}
