import { type Declaration, OTHERWISE } from '../../param/declare/declaration.js'
import { setOf } from '../../param/declare/object-type.js'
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

function writeCrossCheck(
  crossCheck: CrossCheck,
  { names, usedChecks }: Writers,
): Record<FieldName<'crossCheck'>, unknown> {
  const { name, uses, needed, check, options } = crossCheck
  const called = [...names.crossChecks].find(([, own]) => own === check)?.[0] ?? crossCheckNames.get(options)
  if (called === undefined)
    throw new NoTextForm(
      'the function of its withCheck has no text form; give it a name in the option "crossChecks"',
    )
  if ((usedChecks.get(called) ?? check) !== check)
    throw new NoTextForm(`two different cross checks were read under the name ${called}`)
  usedChecks.set(called, check)
  const { help, code, status } = options
  return { name, uses: some(uses), needs: some([...new Set(needed)]), check: called, help, code, status }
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
    rules: compact(rules.map((rule) => writing(around.name, () => writers.rules.write(rule)))),
    crossChecks: some(
      checks.map((check) => writing(inside(check.name), () => writeCrossCheck(check, writers))),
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
