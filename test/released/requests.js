// A random request is plain data too: its `way`, and pairs or a JSON value for each source.
import { valueMaker } from './values.js'
import { jsonText } from './wire.js'

const ODD_STEPS = ['[]', '[0]', '[a]', '.a', '[', ']', '.', '[][]', '[999999999]', '[01]']

function pairMaker(random, slips) {
  const usesDots = random.chance(0.25)
  const listStyle = random.weighted({ index: 4, gaps: 1, dot: 1, empty: 2, repeat: 3 })
  const wholeShare = random.pick([0, 0, 0, 0.3, 1])

  function itemKey(key, item, index) {
    if (listStyle === 'repeat' && item.json !== undefined) return key
    if (listStyle === 'empty') return `${key}[]`
    if (listStyle === 'dot') return `${key}.${index}`
    return `${key}[${listStyle === 'gaps' ? (index * 7 + 5) % 11 : index}]`
  }

  return function pairs(key, value) {
    const { members, items, text, filename, isBadBytes } = value
    if (!members && !items) {
      const pair = { key: slips(0.2) ? key + random.pick(ODD_STEPS) : key, text, filename, isBadBytes }
      return [{ ...pair, keepsBrackets: random.chance(0.7) }]
    }
    if (random.chance(wholeShare) && !JSON.stringify(value).includes('filename')) {
      if (members || items.some((item) => item.members) || slips()) return [{ key, text: jsonText(value) }]
    }
    if (items?.length === 0) return [{ key: `${key}[]`, text: '', keepsBrackets: true }]
    if (items) return items.flatMap((item, index) => pairs(itemKey(key, item, index), item))
    const memberKey = (name) => (usesDots ? `${key}.${name}` : `${key}[${name}]`)
    return members.flatMap((member) => pairs(memberKey(member.name), member.value))
  }
}

function randomWay(random, { hasFiles }, hasBody) {
  if (hasFiles) return random.weighted({ multipart: 8, FormData: 2, json: 1 })
  const parse = { text: 2, URLSearchParams: 1, FormData: 1, object: 3 }
  return random.weighted({ query: hasBody ? 0 : 4, urlencoded: 3, multipart: 2, json: 7, ...parse })
}

/** A request for the route, more often right than wrong. */
export function randomRequest(random, route) {
  const maker = valueMaker(random, random.pick([0, 0, 0, 0.04, 0.1, 0.25]))
  const members = maker.members(route.set)
  const pairs = pairMaker(random, maker.slips)
  const hasBody = members.some(({ sources }) => ['body', 'form'].includes(sources?.[0]))
  const way = randomWay(random, route, hasBody)
  if (way === 'object') return { way, json: { members } }
  if (['text', 'URLSearchParams', 'FormData'].includes(way)) {
    return { way, form: members.flatMap(({ name, value }) => pairs(name, value)) }
  }

  const request = { way, query: [], form: [], header: [], cookie: [], path: '-' }
  if (way === 'json') Object.assign(request, { json: { members: [] }, isSpaced: random.chance(0.15) })
  const queryShare = way === 'query' ? 1 : random.pick([0, 0, 0, 0.4])
  for (const { name, value, sources } of members) {
    const usual = random.chance(queryShare) ? 'query' : 'form'
    const source = sources && !maker.slips(0.3) ? random.pick(sources) : usual
    const texts = (value.items ?? [value]).map((one) => one.text ?? jsonText(one))
    if (source === 'path') request.path = texts.join() || '-'
    else if (source === 'header') request.header.push({ key: name, text: texts.join(', ') })
    else if (source === 'cookie') request.cookie.push(...texts.map((text) => ({ key: name, text })))
    else if (source === 'query' || way === 'query') request.query.push(...pairs(name, value))
    else if (source === 'body') Object.assign(request, wholeBody(way, name, value, pairs, maker.slips))
    else if (way === 'json') request.json.members?.push({ name, value })
    else request.form.push(...pairs(name, value))
  }
  if (maker.slips(0.5))
    for (const source of ['query', 'form']) request[source] = random.shuffled(request[source])
  if (maker.slips(0.1)) request.cut = random.between(1, 4)
  return structuredClone(request)
}

function wholeBody(way, name, value, pairs, slips) {
  if (way !== 'json' && value.members) {
    return { form: value.members.flatMap((member) => pairs(member.name, member.value)) }
  }
  if (way !== 'json' && value.text !== undefined) return { way: 'plain', form: [{ text: value.text }] }
  return { way: 'json', json: structuredClone(slips() ? { members: [{ name, value }] } : value) }
}
