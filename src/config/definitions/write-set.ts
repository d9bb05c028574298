import { type Declaration, OTHERWISE } from '../../param/declare/declaration.js'
import { setOf } from '../../param/declare/object-type.js'
import type { AnyRule } from '../../param/declare/rules.js'
import type { SetParts } from '../../param/declare/set-parts.js'
import type { CrossCheck } from '../../param/declare/with-check.js'
import { componentName } from '../../param/describe/schema/definitions.js'
import { NoTextForm } from '../expression/write.js'
import type { FieldName } from './format.js'
import { crossCheckNames } from './read-cross-checks.js'
import {
  compact,
  shortened,
  some,
  type Writers,
  type WrittenSet,
  writeParameter,
  writing,
} from './write-parameter.js'

/**
 * The field `sees` for a rule or check that gets the values with these `names`. It is left out where each value would
 * come from the same check anyway: from the last that replaces it.
 */
function writeSees(
  sees: readonly symbol[] | undefined,
  checks: readonly CrossCheck[],
  names: readonly string[],
): number[] | undefined {
  if (sees === undefined) return undefined
  const seen = checks.filter(({ id, name }) => sees.includes(id) && names.includes(name))
  const isUsual = (name: string): boolean =>
    seen.findLast((check) => check.name === name) ===
    checks.findLast((check) => check.name === name && !check.isUndone)
  return names.every(isUsual) ? undefined : seen.map((check) => checks.indexOf(check) + 1)
}

function writeRule(rule: AnyRule, checks: readonly CrossCheck[], writers: Writers): unknown {
  const { needs, names } = rule.recipe
  const text = writers.rules.write(rule)
  const wanted = { presence: [], values: names, all: checks.map(({ name }) => name) }[needs]
  const sees = writeSees(rule.history.sees, checks, wanted)
  return sees ? { rule: text, sees } : text
}

function writeCrossCheck(
  crossCheck: CrossCheck,
  earlier: readonly CrossCheck[],
  { names, usedChecks }: Writers,
): Record<FieldName<'crossCheck'>, unknown> {
  const { name, uses, needed, check, options, sees, isUndone } = crossCheck
  const called = [...names.crossChecks].find(([, own]) => own === check)?.[0] ?? crossCheckNames.get(options)
  if (called === undefined)
    throw new NoTextForm(
      'the function of its withCheck has no text form; give it a name in the option "crossChecks"',
    )
  if ((usedChecks.get(called) ?? check) !== check)
    throw new NoTextForm(`two different cross checks were read under the name ${called}`)
  usedChecks.set(called, check)
  const { help, code, status } = options
  return {
    name,
    uses: some(uses),
    needs: some([...new Set(needed)]),
    sees: writeSees(sees, earlier, [name, ...uses]),
    replaces: isUndone ? false : undefined,
    check: called,
    help,
    code,
    status,
  }
}

/** A tag is its name alone, unless more is declared of it. Its choices are the branches. */
function writeTag(name: string, declaration: Declaration, writers: Writers): unknown {
  const written = writeParameter(name, { ...declaration, checkers: [] }, writers)
  return shortened({ ...written, type: written.type === 'string' ? undefined : written.type }, 'name')
}

/** The fields of a set. Those that say nothing are `undefined`. */
export function writeSet(parts: SetParts, writers: Writers): WrittenSet {
  const { entries, branches, notes, strict, loose, rules, checks = [], examples } = parts
  const { around } = writers
  const inside = (key: string): string => (around.name === undefined ? key : `${around.name}.${key}`)
  const [tag] = entries
  const otherwise = branches?.get(OTHERWISE)
  return {
    named: parts.name && componentName(parts.name),
    notes: compact(notes),
    strict: strict || undefined,
    loose: loose || undefined,
    parameters: branches
      ? undefined
      : entries.map(([name, declaration]) => writeParameter(name, declaration, writers)),
    variant: branches &&
      tag && {
        tag: writeTag(...tag, writers),
        branches: new Map(
          [...branches]
            .filter(([choice]) => choice !== OTHERWISE)
            .map(([choice, branch]) => [choice, writeSet(branch, writers)]),
        ),
        otherwise: otherwise && writeSet(otherwise, writers),
      },
    rules: compact(rules.map((rule) => writing(around.name, () => writeRule(rule, checks, writers)))),
    crossChecks: some(
      checks.map((check, at) =>
        writing(inside(check.name), () => writeCrossCheck(check, checks.slice(0, at), writers)),
      ),
    ),
    examples: some(
      examples.map(({ pairs, description }) => ({
        query: new URLSearchParams([...pairs]).toString(),
        description,
      })),
    ),
  }
}

/** The field `sets`: all that have been referred to, and those that they refer to in turn. */
export function writeNamedSets(writers: Writers): Map<string, WrittenSet> | undefined {
  const written = new Map<string, WrittenSet>()
  for (const [set, name] of writers.usedSets)
    written.set(name, writeSet(setOf(set).parts, { ...writers, around: { name } }))
  return written.size > 0 ? written : undefined
}
