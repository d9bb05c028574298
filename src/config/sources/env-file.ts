import { basename } from 'node:path'
import { describePlace } from '../config-error.js'
import { type Assignment, parseDotenv } from '../document/dotenv.js'
import { FILE_SUFFIX, fromEnv, VARIABLES } from './env.js'
import { type Given, type Reader, Unusable } from './source.js'
import { Spellings } from './spelling.js'

/** Whether a file is named as one of variables is: `.env`, `.env.local` or `shop.env`. */
export function isEnvFile(file: string): boolean {
  return /^\.env\b|\.env$/i.test(basename(file)) && !/\.(?:json|ya?ml)$/i.test(file)
}

/** Whether a file's text starts as YAML or JSON does, whatever its name. */
export function startsAsDocument(text: string): boolean {
  const first = text.split(/[\r\n]/).find((line) => !/^\s*(?:#|$)/.test(line)) ?? ''
  return /^\s*(?:[{%"']|---|[^=]+:(?:\s|$))/.test(first)
}

/** Reads the text of a `.env` file as `fromEnv` reads the environment, with the line of each variable. */
export function envFileReader(
  text: string,
  file: string,
  prefix: string,
  files: boolean | undefined,
): Reader['read'] {
  const variables = parseDotenv(text, file)
  const env = Object.fromEntries(Array.from(variables, ([name, variable]) => [name, variable.text]))
  const placeOf = (name: string): { file: string; line: number | undefined } => ({
    file,
    line: variables.get(name)?.line,
  })

  const located = (given: Given): Given => {
    const name = given.variable as string
    const { doubt } = variables.get(name) as Assignment
    const place = placeOf(name)
    const sent = (): readonly unknown[] => {
      if (doubt !== undefined) throw new Unusable(doubt)
      return given.sent()
    }
    return { ...given, sent, place, origin: describePlace(place) }
  }

  return (set, others) => {
    const { given, unused, isShared } = fromEnv(prefix, { env, files }).reader.read(set, others)
    // Unlike the environment, the file holds nothing of the system's, so any name may be a slip.
    const known = new Spellings([set, ...others], VARIABLES)
    const isKnown = (name: string): boolean =>
      known.has(name) ||
      (files !== false && name.endsWith(FILE_SUFFIX) && known.has(name.slice(0, -FILE_SUFFIX.length)))
    const strangers = prefix === '' ? [...variables.keys()].filter((name) => !isKnown(name)) : []
    return {
      given: given.map(located),
      unused: [...unused, ...strangers.map((name) => known.unused(name))].map((one) => {
        const place = placeOf(one.key)
        return { ...one, place, message: `${describePlace(place)}: ${one.message}` }
      }),
      isShared: (key) => !strangers.includes(key) && isShared?.(key) === true,
    }
  }
}
