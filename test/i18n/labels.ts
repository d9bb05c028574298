import { readdirSync, readFileSync } from 'node:fs'

const FOLDER = new URL('languages/', import.meta.url)

/**
 * What the tests know of each language: labels as they stand on a form, which differ in gender and number on
 * purpose, and the keys whose words it spells as English does.
 */
export const FACTS: Record<string, { labels: string; sameAsEnglish: string[] }> = Object.fromEntries(
  readdirSync(FOLDER).map((file) => [
    file.replace(/\.json$/, ''),
    JSON.parse(readFileSync(new URL(file, FOLDER), 'utf8')),
  ]),
)

/** The label that is `english` in English, in every language. */
export function label(english: string): Record<string, string> {
  const at = FACTS.en?.labels.split('|').indexOf(english) as number
  return Object.fromEntries(
    Object.entries(FACTS).map(([tag, { labels }]) => [tag, labels.split('|')[at] as string]),
  )
}
