import { Buffer } from 'node:buffer'
import { createHash } from 'node:crypto'
import type { LRUCache } from 'lru-cache'
import type { Translator } from '../i18n/translator.js'
import lazy from '../lazy/modules.cjs'
import { Pacer } from '../limits/steps.js'
import { script, style } from './html/assets.js'
import { renderPage, type Site } from './html/page.js'
import { Chapter } from './model/chapter.js'
import type { Endpoint } from './model/endpoint.js'
import { word } from './model/outline.js'
import { type Format, type HelpQuery, MEDIA_TYPES } from './query.js'
import { routeText } from './text/render.js'
import { printable } from './text/terminal.js'

/** A finished answer of the help route. */
export interface Rendering {
  readonly body: Buffer
  readonly contentType: string
  readonly etag: string
}

type Asset = NonNullable<HelpQuery['asset']>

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

function* writeJson(chapters: readonly Chapter[], { language }: Translator): Generator<string> {
  yield `{"language":${JSON.stringify(language)},"routes":[`
  // JSON is read in terminals too, and `stringify` leaves some control characters raw.
  for (const [at, { route }] of chapters.entries())
    yield (at > 0 ? ',' : '') + printable(JSON.stringify(route))
  yield ']}'
}

function* writeText(chapters: readonly Chapter[], translator: Translator): Generator<string> {
  if (chapters.length === 0) yield `${printable(word(translator, 'noRoutes'))}\n`
  for (const [at, { route }] of chapters.entries())
    yield (at > 0 ? '\n\n' : '') + routeText(route, translator)
}

/** Joins the pieces of an answer. Other requests get a turn before the first piece, and every few milliseconds. */
async function collect(mediaType: string, write: () => Iterable<string>): Promise<Rendering> {
  const pacer = new Pacer()
  const hash = createHash('sha256')
  const chunks: Buffer[] = []
  await pacer.pause()
  for (const piece of write()) {
    const chunk = Buffer.from(piece)
    chunks.push(chunk)
    hash.update(chunk)
    if (pacer.isDue) await pacer.pause()
  }
  const etag = `"${hash.digest('base64url').slice(0, 27)}"`
  return { body: Buffer.concat(chunks), contentType: `${mediaType}; charset=utf-8`, etag }
}

/** The help of an app's routes. Each answer is rendered once and kept. */
export class Manual {
  readonly #endpoints: readonly Endpoint[]
  readonly #site: Site
  readonly #chapters = new Map<Translator, Chapter[]>()
  readonly #renderings: LRUCache<string, Rendering>
  /** The answers that are being written, which later requests for the same wait for. */
  readonly #pending = new Map<string, Promise<Rendering>>()

  constructor(endpoints: readonly Endpoint[], site: Site) {
    this.#endpoints = endpoints
    this.#site = site
    this.#renderings = new (lazy.lruCache().LRUCache)<string, Rendering>({
      maxSize: CACHE_SIZE,
      sizeCalculation: ({ body }) => body.length,
    })
  }

  /** The page's script or style, or the schema of the JSON. */
  async asset(name: Asset): Promise<Rendering> {
    if (name === 'page.css') return this.#kept(name, 'text/css', () => [style])
    if (name === 'page.js') return this.#kept(name, 'text/javascript', () => [script])
    const { documentSchema } = await import('./model/document.js')
    return this.#kept(name, 'application/schema+json', () => [JSON.stringify(documentSchema())])
  }

  /** Help for the routes that have this URL pattern and this method, each if given. */
  render(
    format: Format,
    translator: Translator,
    { route: url, method: anyCase }: HelpQuery,
  ): Promise<Rendering> {
    const method = anyCase?.toUpperCase()
    const chapters = this.#chaptersIn(translator).filter(
      ({ endpoint }) =>
        (url ?? endpoint.url) === endpoint.url && (method ?? endpoint.method) === endpoint.method,
    )
    // Every filter that matches nothing shares one answer, so only declared text is ever kept or shown.
    const given = chapters.length === 0 ? {} : { ...(url && { route: url }), ...(method && { method }) }
    const filter = (url ?? method) === undefined ? undefined : new URLSearchParams(given)
    return this.#kept(`${format} ${translator.language} ${filter}`, MEDIA_TYPES[format], () => {
      if (format === 'html') return renderPage(chapters, filter, this.#site, translator)
      return (format === 'text' ? writeText : writeJson)(chapters, translator)
    })
  }

  #chaptersIn(translator: Translator): Chapter[] {
    let chapters = this.#chapters.get(translator)
    if (chapters === undefined) {
      const anchors = anchorsOf(this.#endpoints)
      chapters = this.#endpoints.map(
        (endpoint, at) => new Chapter(anchors[at] as string, endpoint, translator),
      )
      this.#chapters.set(translator, chapters)
    }
    return chapters
  }

  async #kept(key: string, mediaType: string, write: () => Iterable<string>): Promise<Rendering> {
    const known = this.#renderings.get(key) ?? this.#pending.get(key)
    if (known !== undefined) return known
    const pending = collect(mediaType, write)
    this.#pending.set(key, pending)
    try {
      const rendering = await pending
      this.#renderings.set(key, rendering)
      return rendering
    } finally {
      this.#pending.delete(key)
    }
  }
}
