import { stringify } from 'node:querystring'

const quote = JSON.stringify
const BOUNDARY = 'boundary'

/** A value as JSON text, in which a key may be repeated and a number has its own spelling. */
export function jsonText(value, space = '', leafText = (leaf) => leaf.json, keyText = quote) {
  const inner = (one) => jsonText(one, space, leafText, keyText)
  if (value.items) return `[${space}${value.items.map(inner).join(`,${space}`)}]`
  if (!value.members) return leafText(value)
  const members = value.members.map(
    (member) => `${keyText(member.name)}${space}:${space}${inner(member.value)}`,
  )
  return `{${members.join(`${space},`)}${space}}`
}

function queryText(pairs) {
  const encode = ({ key, text, isBadBytes, keepsBrackets }) => {
    const [name, value] = stringify({ [key.toWellFormed()]: text?.toWellFormed() }).split('=')
    const spelled = keepsBrackets ? name.replace(/%5[BD]|%3[DE]/g, decodeURIComponent) : name
    if (text === undefined) return spelled
    return `${spelled}=${isBadBytes ? '%FF' : keepsBrackets ? value.replaceAll('%20', '+') : value}`
  }
  return pairs.map(encode).join('&')
}

function multipartText(pairs) {
  const part = ({ key, text = '', filename }) => {
    const file = filename === undefined ? '' : `; filename="${filename}"\r\nContent-Type: text/plain`
    return `--${BOUNDARY}\r\nContent-Disposition: form-data; name="${key}"${file}\r\n\r\n${text}\r\n`
  }
  return `${pairs.map(part).join('')}--${BOUNDARY}--\r\n`
}

const BODIES = {
  urlencoded: ({ form }) => ['application/x-www-form-urlencoded', queryText(form)],
  multipart: ({ form }) => [`multipart/form-data; boundary=${BOUNDARY}`, multipartText(form)],
  json: ({ json, isSpaced }) => ['application/json', jsonText(json, isSpaced ? ' \n' : '')],
  plain: ({ form }) => ['text/plain', form[0]?.text ?? ''],
}

const pairsText = (form) => quote(form.map(({ key, text = '' }) => [key, text]))
const formDataText = ({ key, text = '', filename }) =>
  `data.append(${quote(key)}, ${filename === undefined ? quote(text) : `new File([${quote(text)}], ${quote(filename)})`}), `

const PARSE_INPUTS = {
  text: ({ form }) => quote(queryText(form)),
  URLSearchParams: ({ form }) => `new URLSearchParams(${pairsText(form)})`,
  FormData: ({ form }) => `((data) => (${form.map(formDataText).join('')}data))(new FormData())`,
  object: ({ json }) =>
    jsonText(
      json,
      '',
      (leaf) => leaf.typed ?? leaf.json,
      (name) => (name === '__proto__' ? `[${quote(name)}]` : quote(name)),
    ),
}

/** A header holds bytes, and no control characters. */
const headerText = (text) => Buffer.from(text.replace(/\p{Cc}/gu, '').trim()).toString('latin1')

/** The request as `{ parse }`, the source text of the input, or as the options of `app.inject`. */
export function onTheWire(request, { segment, takesGet }) {
  if (request.way in PARSE_INPUTS) return { parse: PARSE_INPUTS[request.way](request) }
  const headers = Object.fromEntries(request.header.map(({ key, text }) => [key, headerText(text)]))
  const cookies = request.cookie.map(({ key, text }) => `${key}=${encodeURIComponent(text)}`)
  if (cookies.length > 0) headers.cookie = cookies.join('; ')
  const query = queryText(request.query)
  const url = `/${segment ? encodeURIComponent(request.path) : ''}${query && '?'}${query}`
  if (request.way === 'query') return { method: takesGet ? 'GET' : 'POST', url, headers }
  const [type, body] = BODIES[request.way](request)
  const payload = body.slice(0, request.cut && -request.cut)
  return { method: 'POST', url, headers: { ...headers, 'content-type': type }, payload }
}
