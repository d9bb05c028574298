// The source of the programs that generate the two clients and call every route through them.

/** Writes both clients from `openapi.json`, with the settings that docs/openapi.md gives. */
export const GENERATE = `
import { readFileSync, writeFileSync } from 'node:fs'
import { createClient } from '@hey-api/openapi-ts'
import generate, { astToString } from 'openapi-typescript'
import ts from 'typescript'

const transform = ({ format }) => (format === 'binary' ? ts.factory.createTypeReferenceNode('Blob') : undefined)
const types = await generate(readFileSync('openapi.json', 'utf8'), { defaultNonNullable: false, transform })
writeFileSync('paths.ts', astToString(types))
await createClient({ input: './openapi.json', output: 'hey', logs: { level: 'silent', file: false } })
`

const PRELUDE = `
import createClient from 'openapi-fetch'
import * as sdk from './hey/index'
import { client as hey } from './hey/client.gen'
import type { paths } from './paths'

declare const BASE_URL: string
declare const PNG: number[]
const PHOTO = new Blob([new Uint8Array(PNG)])
const PRICES = new Blob(['sku,price\\nTE-0001,4.90'])
const client = createClient<paths>({ baseUrl: BASE_URL })
hey.setConfig({ baseUrl: BASE_URL })

const asJson = (query: object) =>
  new URLSearchParams(Object.entries(query).map(([key, value]) => [key, JSON.stringify(value)])).toString()

function asMultipart(body: object | undefined) {
  const form = new FormData()
  for (const [key, value] of Object.entries(body ?? {})) form.append(key, value)
  return form
}

/** Has \`true\` among its members if a type has \`unknown\` or \`any\` within six levels. */
type Untyped<T, Depth extends 0[] = []> = unknown extends T
  ? true
  : Depth['length'] extends 6
    ? never
    : T extends Blob
      ? never
      : T extends readonly unknown[]
        ? Untyped<T[number], [...Depth, 0]>
        : T extends object
          ? { [Key in keyof T]-?: Untyped<T[Key], [...Depth, 0]> }[keyof T]
          : never
type Verdict<T> = true extends Untyped<T> ? 'has unknown' : 'typed'
type Inputs<Operation> = Operation[keyof Operation & ('parameters' | 'requestBody')]

const replies: unknown[] = []
function note(call: string, { response, data, error }: { response: Response; data?: unknown; error?: unknown }) {
  replies.push({ call, ok: response.ok, body: data ?? error })
}
`

const FILE = /"(PHOTO|PRICES)"/

const source = (value) => JSON.stringify(value).replace(FILE, '$1')

/** The name that hey-api gives to an operation without an id. */
function nameOf({ method, url }) {
  const words = url.replaceAll('{', 'by/').split(/\W+/)
  return method.toLowerCase() + words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('')
}

function callSource(call) {
  const { method, url, path, query, body, isJson } = call
  const label = source(`${method} ${url}`)
  const options = (given, ...more) =>
    `{ ${[source(given).slice(1, -1), ...more].filter(Boolean).join(', ')} }`
  const serializer = isJson && 'querySerializer: asJson'
  const extra = FILE.test(JSON.stringify(body)) && 'bodySerializer: asMultipart'
  // openapi-typescript types a parameter that is JSON text as a string.
  const params = { path, query: isJson ? { v: JSON.stringify(query.v) } : query }
  const name = nameOf(call)
  const verdict = source(url === '/loose' ? 'has unknown' : 'typed')
  return `
${verdict} satisfies Verdict<Inputs<paths['${url}']['${method.toLowerCase()}']>>
;${verdict} satisfies Verdict<sdk.${name[0].toUpperCase()}${name.slice(1)}Data>
note(${label}, await client.${method}('${url}', ${options({ params, body }, extra)}))
note(${label}, await sdk.${name}(${options({ path, query, body }, serializer)}));`
}

/** A program that makes each call with both clients, and prints the replies. It compiles only if every input has a type. */
export function callingProgram(calls) {
  return `${PRELUDE}${calls.map(callSource).join('\n')}\nconsole.log(JSON.stringify(replies))\n`
}
