// The differences from the release that are meant, each a corrected wrong result. Empty this list at a release.
// `holds` gets the set's source text, the request as text with its percent-encoding undone, the request as it
// is on the `wire`, and both answers.
import { changes, errorsOnlyIn } from './difference.js'

const text = JSON.stringify
const NESTED = /, param\.(set|variant|types\.(record|either))|"properties".*"object"/
const gains = ({ released, today }, test) => errorsOnlyIn(today, released).some(test)
const loses = ({ released, today }, test) => errorsOnlyIn(released, today).some(test)
const isKeysLimit = ({ limit }) => limit === 'keys'
const isAbsent = (value) => value === undefined || value === '<undefined>'
const bothPass = ({ released, today }) => released.status === 200 && today.status === 200
const valueChanges = ({ released, today }) => changes(released.value, today.value)
const callsDiffer = ({ released, today }) => text(released.calls) !== text(today.calls)
const hasNestedBlank = ({ request }) =>
  /[\].]\w*(=["&\n]|=$|",\s*""|"\r\n\r\n\r\n)|\[\][&"\n]|:\s*""/.test(request)
function isSentWithSteps({ request }, param) {
  const key = param.match(/\w+/g)?.at(-1)
  return new RegExp(`\\b${key}\\]?[[.]`).test(request)
}
const isUnclosed = ({ wire, request }) =>
  /(\[|%5B)(>|%3E)=/i.test(text(wire)) || /[\w\]]\[[^[\]{&="\n]*([=&\n]|"[,:;\r]|$)/.test(request)

/** Whether the answers differ, and `test` holds at each place where they do. */
function differsOnly({ released, today }, test) {
  const all = changes({ ...released, cause: '', notRows: '' }, { ...today, cause: '', notRows: '' })
  return all.length > 0 && all.every(test)
}

/** Whether the value has an empty list or a null, perhaps in an object, where the release had nothing. */
function keepsBlank(found) {
  const isBlank = (value) =>
    value === null || (typeof value === 'object' && Object.values(value).some(isBlank))
  const isKept = ({ was, is }) => isAbsent(was) && (/\[\]/.test(text(is)) || isBlank(is))
  return bothPass(found) && valueChanges(found).length > 0 && valueChanges(found).every(isKept)
}

export const INTENDED = [
  {
    name: 'keys are counted once',
    reason: 'The release counted some members twice, and left out empty rows and the items of nested lists.',
    holds: (found) =>
      NESTED.test(found.set) &&
      (loses(found, isKeysLimit) || (gains(found, isKeysLimit) && /\.list\(|"array"/.test(found.set))),
  },
  {
    name: 'a refusal is no 500',
    reason: 'The release failed to make text of a record, or of an object with a member such as toString.',
    holds: ({ set, request, released, today }) =>
      [500, 'throws TypeError'].includes(released.status) &&
      today.status < 500 &&
      (set.includes('secret()') || /valueOf|toString/.test(request)),
  },
  {
    name: 'a rule sees the values that its types say',
    reason: 'A rule got the replacement of a withCheck that was declared after it.',
    holds: (found) =>
      /withRules\((own|param\.inOrder).*own\.replacingCheck/.test(found.set) &&
      (gains(found, ({ code }) => code === 'inOrder') ||
        found.today.calls.some((call) => /^(slowR|r)ule/.test(call) && !found.released.calls.includes(call))),
  },
  {
    name: 'after extend, an old withCheck judges but does not replace',
    reason: 'Its replacement stayed, which is a value of another type than the declared one.',
    holds: (found) =>
      /withCheck\(("\w+"),.*replacingCheck.*\.extend\(\{ \1:/.test(found.set) &&
      (callsDiffer(found) || (bothPass(found) && valueChanges(found).length > 0)),
  },
  {
    name: 'an object is not taken for one empty row',
    reason: 'Rows under indexes, or a list body inside an object, were read as one row and lost.',
    holds: (found) =>
      /\{/.test(found.request) &&
      gains(found, ({ param, code }) => code === 'type' && found.today.notRows.includes(param)),
  },
  {
    name: 'a blank is an empty list or null at any depth',
    reason: 'It was dropped in a record, and in an optional object that requires no member.',
    holds: (found) => hasNestedBlank(found) && keepsBlank(found),
  },
  {
    name: 'a blank list in a record is there to be checked',
    reason:
      'The entry was dropped, so no checker saw it, and a row of nothing else was taken for a spare one.',
    holds: (found) =>
      /record\(.*\.list\(|"additionalProperties":\{.*"array"/.test(found.set) &&
      hasNestedBlank(found) &&
      (found.today.calls.some((call) => call.includes('[]') && !found.released.calls.includes(call)) ||
        gains(found, ({ code, path }) => /^list/.test(code) && path?.length > 1) ||
        (loses(found, ({ code }) => code === 'required') && !gains(found, () => true))),
  },
  {
    name: 'a partial variant needs its tag',
    reason: "The default tag was taken, and another branch's members were lost.",
    holds: (found) =>
      /withDefault\('one'\).*partial\(\)/.test(found.set) &&
      gains(found, ({ code, param }) => code === 'required' && /kind\]?$/.test(param)),
  },
  {
    name: 'positions do not shift',
    reason:
      'A blank or null item was left out, so listByPosition judged the later ones by the wrong checkers.',
    holds: (found) =>
      found.set.includes('listByPosition') &&
      gains(found, ({ code, index }) => index !== undefined && ['required', 'type'].includes(code)),
  },
  {
    name: 'a lone surrogate is refused inside json',
    reason: 'It is not text, and was refused everywhere else.',
    holds: (found) => found.request.includes('\\ud800') && gains(found, ({ code }) => code === 'encoding'),
  },
  {
    name: 'a key alone is a null item',
    reason: 'In a list of nullable items, v[] without an equals sign was lost.',
    holds: (found) =>
      /nullable\(\)\.list/.test(found.set) &&
      /\[\](&|"|\n|$)/.test(found.request) &&
      bothPass(found) &&
      valueChanges(found).some(({ is }) => is === null),
  },
  {
    name: 'json with a schema reads keys with brackets',
    reason: 'They were refused, even where they spelt a value that fits the schema.',
    holds: (found) =>
      /types\.json\(\{/.test(found.set) &&
      /\w\[|\]\[|\w\.\w/.test(found.request) &&
      loses(found, ({ param, code }) => /^(type|repeated)$/.test(code) && isSentWithSteps(found, param)),
  },
  {
    name: 'an equals sign inside brackets is not lost',
    reason: 'The pair f[>=]=18 was split at its first equals sign, and passed over.',
    holds: (found) =>
      /\[>=\][^"&]*=/.test(text(found.wire).replaceAll('\\"', '"')) &&
      (gains(found, ({ param }) => param.includes('>')) ||
        gains(found, ({ code }) => code === 'ambiguous') ||
        loses(found, ({ param }) => param.includes('>')) ||
        valueChanges(found).some(({ path, is }) => text([path, is]).includes('>='))),
  },
  {
    name: 'a bracket that never closes is refused',
    reason: 'That is what f[>=]=18 leaves of its key, and it was passed over.',
    holds: (found) =>
      isUnclosed(found) && gains(found, ({ code }) => code === 'type' || code === 'ambiguous'),
  },
  {
    name: "a secret record's names are concealed",
    reason: 'They were shown in the param and the path of an error.',
    holds: (found) => found.set.includes('secret()') && gains(found, ({ param }) => param.includes('***')),
  },
  {
    name: 'nothing is checked past a limit on the whole request',
    reason: "The release called the app's checkers until it came upon the limit.",
    holds: ({ released, today }) =>
      today.errors?.[0].param === '' &&
      text(released.errors) === text(today.errors) &&
      today.calls.length === 0,
  },

  // In these, the release's answer depended on the way that a request took through its reader.
  {
    name: 'a form shows a number as it was sent',
    reason: 'The release showed 12.0 as 12 where it had scanned the JSON body, and else as it was sent.',
    holds: (found) =>
      differsOnly(
        found,
        ({ path, was, is }) => path[0] === 'form' && was === String(Number(is || Number.NaN)),
      ),
  },
  {
    name: "a form shows what was sent for a variant's other branch",
    reason: 'The release left it out where it had scanned a JSON body without the tag.',
    holds: (found) =>
      found.set.includes("withDefault('one')") &&
      /json/.test(found.wire.headers?.['content-type']) &&
      differsOnly(found, ({ path }) => path[0] === 'form' && path[2] !== 'errors'),
  },
  {
    name: "the errors of the app's promises come in the order in which they end",
    reason: 'Both builds list them so within one parameter, and the turns of their promises differ.',
    holds: (found) =>
      /own\.(promiser|lookup|slowRule)/.test(found.set) &&
      !gains(found, () => true) &&
      !loses(found, () => true) &&
      differsOnly(found, ({ path }) => path[0] === 'errors'),
  },
  {
    name: 'the checks of an object run after the list of errors is full',
    reason: 'The release ran those of the top level, but not those inside an object.',
    holds: (found) =>
      found.today.errors?.at(-1).limit === 'errors' &&
      found.released.calls.every((call) => found.today.calls.includes(call)) &&
      differsOnly(found, ({ path }) => path[0] === 'calls'),
  },
  {
    name: 'a form shows the one cookie that was read',
    reason: 'The release read the first of the cookies that share a name, but listed them all.',
    holds: (found) =>
      /\b([^=; ]+)=.*; \1=/.test(found.wire.headers?.cookie) &&
      differsOnly(found, ({ path, is }) => path[0] === 'form' && path[2] === 'values' && is === undefined),
  },
  {
    name: 'what is blank in the query is missing from the query',
    reason: 'The release said so of `key=`, but named the form for an alias, a member and a key alone.',
    holds: (found) =>
      /^[^\n]*[?&][^=&\n]+(=[ +]*)?[&\n]/.test(found.request) &&
      differsOnly(found, ({ path, was, is }) => path.at(-1) === 'in' && was === 'form' && is === 'query'),
  },
  {
    name: 'parse names one source for all that is inside a parameter',
    reason: "With from(), the release named the declared source or the input's, by how the value was spelt.",
    holds: (found) =>
      found.wire.parse !== undefined &&
      found.set.includes('.from(') &&
      differsOnly(found, ({ path }) =>
        path.at(-1) === 'in' ? found.today.errors[path[1]].path : path.at(-1) === 'source' && path.length > 3,
      ),
  },
  {
    name: 'what is absent has no source',
    reason: 'The release gave one to a blank list of lists, whose value it left out.',
    holds: (found) =>
      bothPass(found) && differsOnly(found, ({ path, is }) => path[0] === 'sources' && is === '<undefined>'),
  },
  {
    name: 'a rule with a lookup is spared once another lookup has failed',
    reason:
      'Both builds spare it, so which of two lookups ends first decides, by the turns of their promises.',
    holds: (found) =>
      found.today.status !== 200 &&
      /lookup/.test(text(found.today.calls)) &&
      differsOnly(found, ({ path }) => path[0] === 'calls') &&
      found.released.calls.every((call) => call.startsWith('slowRule') || found.today.calls.includes(call)) &&
      found.today.calls.every((call) => call.startsWith('slowRule') || found.released.calls.includes(call)),
  },
]
