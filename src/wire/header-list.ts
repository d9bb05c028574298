/** The items of a header's list as RFC 9110 reads one: trimmed, without empty ones, and never cut inside quotes. */
export function* splitHeaderList(text: string, separator: string): Generator<string> {
  let start = 0
  let isQuoted = false
  for (let at = 0; at <= text.length; at++) {
    if (at === text.length || (!isQuoted && text.startsWith(separator, at))) {
      const item = text.slice(start, at).trim()
      if (item !== '') yield item
      start = at + separator.length
      at = start - 1
    } else if (text[at] === '"') isQuoted = !isQuoted
    else if (isQuoted && text[at] === '\\' && at + 1 < text.length) at++
  }
}
