// What right-to-left text needs around the values that are put into it.

const DIRECTION_CONTROLS = /[\u202A-\u202E\u2066-\u2069]/g
/** A placeholder, which is left alone, or a run of ASCII such as a date, an offset or a path. */
const PLACEHOLDER_OR_LITERAL = /\{\{[^{}]*\}\}|[+=%~/.]*\w(?:[\w+=%~/.:,[\]-]*[\w\]])?/g

/** A value that keeps its own direction in right-to-left text, where `2024-03-01` would show as `01-03-2024`. */
export function isolate(text: string): string {
  // A control in a client's text could end the isolate early.
  return /^\d*$/.test(text) ? text : `\u2068${text.replace(DIRECTION_CONTROLS, '')}\u2069`
}

/** A right-to-left template with its example values isolated, so that catalogues hold no invisible characters. */
export function isolateLiterals(template: string): string {
  return template.replace(PLACEHOLDER_OR_LITERAL, (run) => (/^\{\{|^[a-z]+$/i.test(run) ? run : isolate(run)))
}
