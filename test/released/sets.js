// A random set is plain data, so that it can be shrunk. Its `calls` are the source text of methods; the other
// fields of a parameter tell requests.js what would fit.
import { SCALARS } from './scalars.js'

const quote = JSON.stringify
const KEYS = ['a', 'b', 'c', 'd', 'e', 'id', 'qty']
const ODD_KEYS = ['f[x]', 'g.y', 'f[z]', 'a.b', 'b[c]', 'größe', 'constructor', 'valueOf', 'x-y', '0']
const SOURCES = [
  ['query'],
  ['form'],
  ['header'],
  ['cookie'],
  ['query', 'header'],
  ['form', 'cookie', 'query'],
]
const LIST_CHECKERS = [
  'param.listLength(param.valueBetween(1, 3))',
  'param.listHasNoDuplicates()',
  'param.listAll(own.checker(#))',
  'param.listAny(own.checker(#))',
  'param.listAll(own.replacer(#))',
  'param.listByPosition(own.checker(#), own.checker(#))',
]

function randomScalar(random, { isSchema, hasFiles }) {
  const names = Object.keys(SCALARS).filter((name) => {
    const { schema, type, isFile } = SCALARS[name]
    return isSchema ? schema : type && (hasFiles || !isFile)
  })
  if (hasFiles && !isSchema && random.chance(0.25)) return 'file'
  return random.chance(0.55) ? random.pick(['text', 'int']) : random.pick(names)
}

function randomType(random, place) {
  const inner = { ...place, depth: place.depth + 1 }
  const kind =
    place.depth > 2 || random.chance(0.62 + place.depth * 0.1)
      ? 'scalar'
      : random.weighted({ set: 6, record: 2, variant: 2, either: place.isSchema ? 0 : 1 })
  if (kind === 'scalar') return { kind, name: randomScalar(random, place) }
  if (kind === 'record') return { kind, of: randomParam(random, 'v', inner) }
  if (kind === 'variant') return randomVariant(random, inner)
  const set = randomSet(random, inner)
  return kind === 'set' ? set : { kind, name: random.pick(['int', 'text', 'bool']), set }
}

function randomCheckers(random, builtIn, place) {
  const checkers = builtIn.length > 0 && random.chance(0.3) ? [random.pick(builtIn)] : []
  if (random.chance(place.ownShare)) {
    const own = () =>
      `own.${random.weighted({ checker: 4, replacer: 2, lookup: 2, loader: 2, promiser: 1 })}(#)`
    checkers.push(...random.some(1, 2, own))
  }
  return checkers.map((checker) => `withCheckers(${place.numbered(checker)})`)
}

function randomParam(random, key, place) {
  const type = randomType(random, place)
  const scalar = type.kind === 'scalar' ? SCALARS[type.name] : undefined
  const spec = { name: key, key, type, calls: [], isList: random.chance(type.kind === 'set' ? 0.5 : 0.22) }
  spec.isNullable = random.chance(0.15)
  spec.isOptional = random.chance(0.4)
  if (place.isSchema) {
    const keywords = scalar?.keywords && random.chance(0.5) ? [random.pick(scalar.keywords)] : []
    return { ...spec, keywords }
  }
  const call = (text) => spec.calls.push(text)
  const builtIn = scalar?.checkers ?? (type.kind === 'record' ? ['param.mapValues(own.checker(#))'] : [])
  spec.calls.push(...randomCheckers(random, builtIn, place))
  if (spec.isList) {
    spec.hasNullItems = random.chance(0.12)
    if (spec.hasNullItems) call('nullable()')
    if (scalar && !scalar.isFile && random.chance(0.4)) spec.separator = random.pick([',', ',', '|', ' '])
    call(`list(${quote({ separator: spec.separator, max: random.chance(0.2) ? 3 : undefined })})`)
    spec.calls.push(...randomCheckers(random, LIST_CHECKERS, place))
  }
  if (spec.isNullable) call('nullable()')
  if (spec.isOptional) {
    const isEmptyWhole = type.kind === 'record' || type.params?.every((member) => member.isOptional)
    const one = scalar?.value ?? (isEmptyWhole ? '{}' : undefined)
    const value = spec.isList ? `[${(random.chance(0.5) && one) || ''}]` : one
    call(value && random.chance(0.45) ? `withDefault(${value})` : 'optional()')
  }
  if (random.chance(0.12)) {
    spec.alias = place.numbered('alias#')
    call(`withAliases(${quote(spec.alias)})`)
  }
  if (!spec.isList && random.chance(0.1)) call(`onRepeat(${quote(random.pick(['first', 'last']))})`)
  if (type.name === 'text' && random.chance(0.15)) call('emptyAsMissing()')
  if (random.chance(0.08)) call('secret()')
  if (random.chance(0.1)) spec.name = place.numbered('name#')
  return spec
}

function randomRule(random, params) {
  const isTwin = params.length > 1 && params.at(-1).key === 'to'
  const [first, second] = isTwin ? [params[0], params.at(-1)] : random.shuffled(params)
  const [a, b] = [quote(first.name), quote(second?.name)]
  const choices = [
    `withRules(own.${random.pick(['rule', 'rule', 'slowRule'])}(#))`,
    `withCheck(${a}, [${b ?? ''}], own.${random.pick(['check', 'slowCheck', 'replacingCheck'])}(#))`,
  ]
  if (first.isOptional && second?.isOptional) {
    const rules = ['exactlyOneOf', 'atLeastOneOf', 'atMostOneOf', 'requires']
    choices.push(...rules.map((rule) => `withRules(param.${rule}(${a}, ${b}))`))
  }
  const isOrdered = (spec) =>
    SCALARS[spec?.type.name]?.isOrdered && spec.type.kind === 'scalar' && !spec.isList
  if (isOrdered(first) && isOrdered(second) && first.type.name === second.type.name && random.chance(0.7)) {
    return `withRules(param.inOrder(${a}, ${b}))`
  }
  return random.pick(choices)
}

function randomSet(random, outer) {
  const place = { ...outer, isSchema: outer.isSchema || random.chance(0.07) }
  const pool = random.shuffled(random.chance(0.15) ? [...KEYS, ...ODD_KEYS] : KEYS)
  const params = random.some(1, place.depth === 0 ? 4 : 3, (index) => randomParam(random, pool[index], place))
  // A twin gives `inOrder` two values of one type.
  if (!place.isSchema && !params[0].alias && random.chance(0.15))
    params.push({ ...structuredClone(params[0]), name: 'to', key: 'to' })
  const set = { kind: 'set', params, calls: [], isSchema: place.isSchema, isStrict: random.chance(0.15) }
  if (outer.isSchema) return set
  const call = (text) => set.calls.push(place.numbered(text))
  if (params.length > 1 && random.chance(0.06)) {
    const [dropped, ...kept] = params.map(({ name }) => quote(name))
    call(random.pick([`pick(${kept.join(', ')})`, `omit(${dropped})`]))
    params[0].isDropped = true
  }
  if (random.chance(0.12)) {
    set.isPartial = true
    call('partial()')
  }
  if (random.chance(0.08)) call('emptyAsMissing()')
  const kept = params.filter(({ isDropped }) => !isDropped)
  for (let left = 2; left > 0 && random.chance(0.28); left--) call(randomRule(random, kept))
  if (random.chance(0.08))
    set.extension = [randomParam(random, random.pick(KEYS), { ...place, isSchema: false })]
  return set
}

function randomVariant(random, place) {
  const inner = { ...place, depth: Math.max(place.depth, 1) }
  const branches = random.some(1, 3, (index) => ({
    tag: ['one', 'two', '3'][index],
    set: randomSet(random, inner),
  }))
  const hasDefault = !place.isSchema && random.chance(0.25)
  const calls = place.isSchema ? [] : ['partial()', 'strict()'].filter(() => random.chance(0.15))
  const tag = { key: 'kind', isOptional: hasDefault, calls: hasDefault ? ["withDefault('one')"] : [] }
  return { kind: 'variant', tag, branches, calls, isPartial: calls.includes('partial()') }
}

function giveSources(random, set) {
  const [first] = set.params
  const from = (spec, sources) => {
    spec.sources = sources
    spec.calls.push(`from(${sources.map((source) => quote(source)).join(', ')})`)
  }
  if (random.chance(0.12)) {
    from(first, ['body'])
    for (const spec of set.params.slice(1)) from(spec, ['query'])
    return
  }
  for (const spec of set.params.filter(({ key }) => KEYS.includes(key))) {
    if (spec === first && spec.type.kind === 'scalar' && random.chance(0.12)) from(spec, ['path'])
    else if (random.chance(0.12)) from(spec, random.pick(SOURCES))
  }
}

/** A set, with the limits and options of the route that serves it. */
export function randomRoute(random) {
  let count = 0
  const place = {
    depth: 0,
    hasFiles: random.chance(0.07),
    ownShare: random.pick([0, 0.2, 0.4]),
    numbered: (text) => text.replaceAll('#', () => ++count),
  }
  const set = random.chance(0.08) ? randomVariant(random, place) : randomSet(random, place)
  if (set.kind === 'set' && !set.isSchema && !place.hasFiles) giveSources(random, set)
  const small = {
    keys: [2, 14],
    listItems: [1, 3],
    jsonDepth: [1, 4],
    errors: [1, 3],
    concurrency: [1, 2],
    readCost: [1, 400],
  }
  const limits = Object.entries(small)
    .filter(([name]) => random.chance(name === 'keys' ? 0.1 : 0.05))
    .map(([name, range]) => ({ name, value: random.between(...range) }))
  const segment = set.params?.find(({ sources }) => sources?.[0] === 'path')?.key
  const takesGet = !place.hasFiles && !/"sources":\["(form|body)"\]/.test(quote(set))
  return { set, limits, segment, takesGet, hasFiles: place.hasFiles, showsForm: random.chance(0.4) }
}
