import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

/** The manual's pages in a clone or an installed package, the README first. */
export const pagesIn = (root) => [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(root, 'docs'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name.replaceAll('\\', '/')}`),
]

/** The links that lead to no file or no heading there. */
export function brokenLinks(root) {
  const read = (page) => readFileSync(join(root, page), 'utf8')
  const anchorsOf = (page) =>
    Array.from(read(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
  return pagesIn(root).flatMap((page) =>
    Array.from(read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)).flatMap(
      ([link, path, anchor]) => {
        const target = path === '' ? page : join(dirname(page), path)
        return existsSync(join(root, target)) && (anchor === undefined || anchorsOf(target).includes(anchor))
          ? []
          : [page + link]
      },
    ),
  )
}
