// What a client means to send, before it has a wire format. A value is `{ members }`, `{ items }`, or a leaf with
// its `text` in a form, its `json`, and perhaps the source text of a `typed` value for `parse`.
import { SCALARS } from './scalars.js'

const quote = JSON.stringify
const leaf = (text, json = quote(text)) => ({ text, json })
const NULL = leaf('', 'null')
const ODD_NAMES = ['zz', 'valueOf', '__proto__', 'constructor', 'a', 'kind', '0', '', 'a.b', '>=', 'ü']
const ODD_VALUES = [
  NULL,
  NULL,
  leaf(''),
  leaf(''),
  leaf(' '),
  leaf('bad'),
  leaf('13', '13'),
  leaf('true', 'true'),
  { json: '""', typed: 'undefined' },
  { text: '', json: '"\\ud800"', isBadBytes: true },
  { items: [] },
  { members: [] },
  { items: [leaf('1', '1')] },
  { members: [{ name: 'a', value: leaf('1', '1') }] },
]

function fromJson(value) {
  if (Array.isArray(value)) return { items: value.map(fromJson) }
  if (value === null) return NULL
  if (typeof value !== 'object') return leaf(String(value), quote(value))
  return { members: Object.entries(value).map(([name, member]) => ({ name, value: fromJson(member) })) }
}

function parsed(text) {
  try {
    return { value: JSON.parse(text) }
  } catch {
    return undefined
  }
}

/** Draws values that fit a declaration. Each choice goes wrong with the chance `noise`. */
export function valueMaker(random, noise) {
  // A lookup runs only if all else has passed, so the values that it refuses have a chance of their own.
  const ownNoise = random.pick([0, 0, 0.25])
  const slips = (share = 1) => random.chance(noise * share)

  function scalar(name) {
    const { good, bad, isJson, isFile, value: typed } = SCALARS[name]
    const forOwnCode = bad.find((one) => one === 'bad' || one === '13')
    const text = forOwnCode && random.chance(ownNoise) ? forOwnCode : random.pick(slips() ? bad : good)
    if (isFile) return { ...leaf(text), filename: text === '' ? '' : 'f.txt' }
    const json = (isJson ? random.chance(0.85) : random.chance(0.1)) && parsed(text)
    // The type `json` is mostly sent as text, since a form has no members for it.
    const isTree = json && typeof json.value === 'object' && random.chance(/json/i.test(name) ? 0.1 : 0.7)
    if (isTree) return fromJson(json.value)
    const escaped = () =>
      quote(text).replace(/(?<!\\)[aeü]/g, (one) => `\\u00${one.charCodeAt(0).toString(16)}`)
    const spelled = json ? text : random.chance(0.1) ? escaped() : quote(text)
    return { ...leaf(text, spelled), ...(typed && random.chance(0.3) && { typed }) }
  }

  function ofType(type) {
    if (slips(0.5)) return random.pick(ODD_VALUES)
    if (type.kind === 'scalar') return scalar(type.name)
    if (type.kind === 'either') return random.chance(0.5) ? scalar(type.name) : ofType(type.set)
    if (type.kind !== 'record') return { members: members(type) }
    const names = random.shuffled(slips(2) ? ODD_NAMES : ['k', 'm', 'x.y', '7'])
    return { members: random.some(1, 3, (index) => ({ name: names[index], value: ofParam(type.of) })) }
  }

  function ofParam(spec) {
    if (spec.isNullable && random.chance(0.25)) return NULL
    if (!spec.isList || slips(0.5)) return ofType(spec.type)
    if (random.chance(0.06)) return random.pick([{ items: [] }, { items: [] }, leaf('')])
    const item = () => (spec.hasNullItems && random.chance(0.3) ? NULL : ofType(spec.type))
    const items = random.some(1, slips() ? 5 : 3, item)
    if (slips(0.3)) return { members: items.map((value, index) => ({ name: `${index}`, value })) }
    const joins = spec.separator && items.every(({ text }) => text !== undefined) && random.chance(0.6)
    return joins ? leaf(items.map(({ text }) => text).join(spec.separator)) : { items }
  }

  function ofSpec(spec, isPartial) {
    const isAbsent = spec.isDropped
      ? random.chance(0.8)
      : (spec.isOptional || isPartial) && random.chance(0.35)
    if (isAbsent || slips(0.4)) return []
    const one = () => {
      const name = spec.alias && random.chance(0.4) ? spec.alias : spec.key
      const member = { name, value: ofParam(spec), sources: spec.sources }
      const [outer, inner] = name.split(/[.[\]]/)
      const nests = inner && random.chance(0.5)
      return nests ? { name: outer, value: { members: [{ name: inner, value: member.value }] } } : member
    }
    const first = one()
    const mayRepeat = spec.calls.some((call) => call.startsWith('onRepeat'))
    if (mayRepeat ? random.chance(0.5) : slips(0.5)) return [first, one()]
    return random.chance(0.02) ? [first, structuredClone(first)] : [first]
  }

  function members(set, isPartial = set.isPartial) {
    if (set.kind === 'variant') {
      const branch = random.pick(set.branches)
      const omitsTag = slips() || (set.tag.isOptional && random.chance(0.4))
      const value = slips() ? random.pick(ODD_VALUES) : leaf(branch.tag, parsed(branch.tag) && branch.tag)
      const stray = slips() ? members(random.pick(set.branches).set) : []
      const rest = members(branch.set, isPartial || branch.set.isPartial)
      return random.shuffled([...(omitsTag ? [] : [{ name: 'kind', value }]), ...rest, ...stray])
    }
    const added = set.extension ?? []
    const specs = [...set.params.filter(({ name }) => !added.some((spec) => spec.name === name)), ...added]
    const all = specs.flatMap((spec) => ofSpec(spec, isPartial && !added.includes(spec)))
    if (slips() || (!set.isStrict && random.chance(0.08))) {
      all.push({ name: random.pick(ODD_NAMES), value: random.pick(ODD_VALUES) })
    }
    return random.chance(0.3) ? random.shuffled(all) : all
  }

  return { members, slips }
}
