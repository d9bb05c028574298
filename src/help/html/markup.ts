/** HTML that {@link html} made. Anything else that goes into a page is escaped. */
export class Markup {
  readonly source: string

  constructor(source: string) {
    this.source = source
  }
}

/** What can go into a template. `false` and `undefined` leave nothing. */
export type Content = Markup | string | number | false | undefined | readonly Content[]

function render(content: Content): string {
  if (content instanceof Markup) return content.source
  if (content === false || content === undefined) return ''
  if (typeof content === 'object') return content.map(render).join('')
  // A parser would turn a raw carriage return into a line feed, and so change a value.
  return String(content).replace(/[&<>"'\r]/g, (mark) => `&#${mark.charCodeAt(0)};`)
}

/** A template whose values are text. The template's own indentation is dropped. */
export function html(fixed: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(fixed.map((part, at) => part.replace(/\n +/g, '\n') + render(contents[at])).join(''))
}

/** Attributes by name: `true` gives the bare name, and `false` or `undefined` nothing. */
export function attributes(values: Readonly<Record<string, string | boolean | undefined>>): Markup {
  const each = Object.entries(values).map(([name, value]) =>
    typeof value === 'string' ? html` ${name}="${value}"` : value && html` ${name}`,
  )
  return html`${each}`
}
