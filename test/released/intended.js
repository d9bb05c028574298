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
    holds: (found) => (gains(found, isKeysLimit) || loses(found, isKeysLimit)) && NESTED.test(found.set),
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
    name: 'extend drops the checks of the parameter that it replaces',
    reason: 'The old withCheck stayed, and gave a value of another type than the declared one.',
    holds: (found) => /withCheck\(("\w+"),.*\.extend\(\{ \1:/.test(found.set) && callsDiffer(found),
  },
  {
    name: 'an object is not taken for one empty row',
    reason: 'Rows under indexes, or a list body inside an object, were read as one row and lost.',
    holds: (found) => {
      const hasIndexes = /\.list\(|"array"/.test(found.set) && /\{\s*"0"\s*:\s*\{/.test(found.request)
      const isWrapped =
        /\.list\(.*from\("body"\)/.test(found.set) && /\n\{\s*"[^"]+"\s*:\s*\[/.test(found.request)
      const isOfRow = ({ path }) => path?.some(Number.isInteger)
      const isRefused = gains(found, ({ code }) => code === 'type' || code === 'ambiguous')
      const isRead =
        loses(found, isOfRow) ||
        gains(found, isOfRow) ||
        valueChanges(found).some(({ path }) => path.includes('0'))
      return (hasIndexes || isWrapped) && (isRefused || isRead)
    },
  },
  {
    name: 'a blank is an empty list or null at any depth',
    reason: 'It was dropped in a record, and in an optional object that requires no member.',
    holds: (found) =>
      /[\].]\w*("?,?"")?(=(&|"|\n|$)|"")|\]"\r\n\r\n\r\n/.test(found.request) && keepsBlank(found),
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
      /\w\[>?[="]/.test(found.request.replaceAll('\\', '')) && gains(found, ({ code }) => code === 'type'),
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
]
