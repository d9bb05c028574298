import type { ParamIssue } from '../../param/report/report.js'
import { dotted, keyOf, type Path } from '../sources/path.js'
import type { Fault } from './fault.js'
import { faultIn, type Reading } from './layer.js'
import type { Setting } from './merger.js'
import { byErrorName, givenIn } from './values.js'

/** A message names this many origins at most, since a rule on a long list has one for each value. */
const MAX_ORIGINS = 5

/** Where several values came from, such as `--host, SOCKET`. */
export function originsOf(given: readonly Reading[]): string {
  const origins = [...new Set(given.map(({ origin }) => origin))]
  return origins.slice(0, MAX_ORIGINS).join(', ') + (origins.length > MAX_ORIGINS ? ' and more' : '')
}

/**
 * One of the set's errors in an operator's terms: with where the value came from, or else the `ways` to give it.
 * It gives nothing where `faults` already has the cause.
 */
export function toFault(
  { param, params, code, message }: Pick<ParamIssue, 'param' | 'params' | 'code' | 'message'>,
  settings: readonly Setting[],
  faults: readonly Fault[],
  ways: (path: Path) => string,
): Fault[] {
  const names = params ?? [param]
  const all = byErrorName(settings)
  const called = (name: string): Setting[] => all.flatMap(([own, setting]) => (own === name ? setting : []))
  const concerned = names.flatMap(called)
  // An error does not tell which entry of a secret record it is about.
  const isCertain = concerned.length <= names.length
  // A value that could not be read would be reported again, as missing.
  const isAtFault = ({ path }: Setting): boolean =>
    faults.some((fault) =>
      path.every((step, at) => fault.path?.[at] && keyOf(fault.path[at]) === keyOf(step)),
    )
  if ((isCertain || code === 'required') && concerned.some(isAtFault)) return []
  const cause = names.reduce((text, name) => {
    const path = called(name)[0]?.path ?? []
    return path.length > 1 ? text.replaceAll(name, () => dotted(path)) : text
  }, message)
  const [first] = concerned
  const given = concerned.flatMap(givenIn)
  if (params === undefined && isCertain && first?.children === undefined && given[0])
    return [faultIn(given[0], cause)]
  const mend = code === 'required' && first ? ways(first.path) : ''
  const origins = originsOf(given)
  return [{ message: `${origins && `${origins}: `}${cause}${mend && `; set ${mend}`}`, path: first?.path }]
}
