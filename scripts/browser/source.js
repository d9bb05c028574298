// Reads the source for the build for browsers.
import { readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { transform } from 'esbuild'
import { parseSync, Visitor } from 'vite'

/** The project's folder. */
export const root = join(import.meta.dirname, '../..')

/** The full path of a file of `src`. */
export const source = (path) => join(root, 'src', path)

/** A full path as it is called within `src`, without its ending. */
export const nameOf = (path) =>
  relative(source(''), path)
    .replaceAll('\\', '/')
    .replace(/\.c?[jt]s$/, '')

/** A file of `src` as a virtual module imports it. */
export const importable = (file) => JSON.stringify(source(`${file}.ts`))

/** With this import in every entry, the first load is one file, which compresses better than many. */
export const FIRST_LOAD = `import ${importable('browser/vocabulary')}`

const TSCONFIG = readFileSync(join(root, 'tsconfig.json'), 'utf8')

/** Replaces something in a text, and fails the build if it is not there. */
export function replaced(text, pattern, replacement) {
  const changed = text.replace(pattern, replacement)
  if (changed === text) throw new Error(`The build for browsers no longer finds ${pattern}`)
  return changed
}

/** A checker's code without its `samples`, which only the testing kit asks for. Lines and columns stay. */
function withoutSamples(code) {
  let kept = code
  const blank = ({ key, start, end }) => {
    if (key.name !== 'samples') return
    const through = code[end] === ',' ? end + 1 : end
    kept = kept.slice(0, start) + kept.slice(start, through).replace(/[^\n]/g, ' ') + kept.slice(through)
  }
  new Visitor({
    ObjectExpression: ({ properties }) => properties.filter(({ key }) => key).forEach(blank),
  }).visit(parseSync('checker.js', code).program)
  return kept
}

/** One of our files as JavaScript. Its constants are marked as free of side effects, so that a bundler drops unused ones. */
export async function compiled(path) {
  const options = { loader: 'ts', sourcemap: 'inline', sourcefile: path, tsconfigRaw: TSCONFIG }
  const { code } = await transform(readFileSync(path, 'utf8'), options)
  const file = nameOf(path)
  const lean = file.startsWith('checkers/builtin/') ? withoutSamples(code) : code
  const pure = lean.replace(
    /^(?:export )?const \w+ = (?=(?!async )(?:new )?[\w.]+[(`])/gm,
    '$&/* @__PURE__ */ ',
  )
  return file === 'core' ? `${FIRST_LOAD};${pure}` : pure
}
