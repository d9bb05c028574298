import type { CrossCheck } from '../../param/declare/with-check.js'
import { demandOption, demandOptions } from '../config-error.js'
import {
  type AppCheckers,
  type AppRules,
  checkerLexicon,
  type Lexicon,
  ruleLexicon,
} from '../expression/lexicon.js'
import { type AppTypes, TypeNames } from '../type-names.js'

/** The latest version of the format. */
export const VERSION = 3

const SET = [
  'notes',
  'named',
  'strict',
  'loose',
  'partial',
  'source',
  'emptyAsMissing',
  'exactJson',
  'localized',
  'parameters',
  'variant',
  'rules',
  'crossChecks',
  'examples',
] as const

/** The fields of each part of a file. `definitions.schema.json` lists the same. */
export const FIELDS = {
  file: ['$schema', 'version', ...SET, 'bodyTypes', 'readsForm', 'sets'],
  set: SET,
  parameter: [
    'name',
    'key',
    'type',
    'typeOptions',
    'list',
    'source',
    'defaultSource',
    'required',
    'nullable',
    'omitIfMissing',
    'refuseNull',
    'default',
    'choices',
    'checks',
    'listChecks',
    'aliases',
    'onRepeat',
    'ignoreInvalid',
    'emptyAsMissing',
    'secret',
    'help',
    'label',
    'group',
    'examples',
    'seeAlso',
    'hidden',
    'deprecated',
    'values',
    'plain',
    'notes',
    'named',
    'strict',
    'partial',
    'parameters',
    'variant',
    'rules',
    'crossChecks',
    'setExamples',
    'loose',
    'exactJson',
    'localized',
    'set',
    'items',
    'positions',
  ],
  list: ['separator', 'max', 'nullableItems'],
  plain: ['type', 'typeOptions'],
  variant: ['tag', 'branches', 'otherwise'],
  rule: ['rule', 'sees'],
  crossCheck: ['name', 'uses', 'needs', 'sees', 'replaces', 'check', 'help', 'code', 'status'],
  example: ['query', 'description'],
} as const

/** The name of a field of one part. */
export type FieldName<Part extends keyof typeof FIELDS> = (typeof FIELDS)[Part][number]

/** The most help lines, rules or examples in one list. Each costs work on the rest, so their number is bounded. */
export const MAX_ENTRIES = 100

/** The app's own code, by the names that a file uses for it. */
export interface DefinitionOptions {
  /** Each a ready checker, or a function that makes one from the arguments. */
  checkers?: AppCheckers | undefined
  /** Types from `param.newType`, or built-in ones with options. */
  types?: AppTypes | undefined
  /** Each a ready rule, or a function that makes one from the arguments. */
  rules?: AppRules | undefined
  /** Functions as `withCheck` takes them. */
  crossChecks?: Readonly<Record<string, CrossCheck['check']>> | undefined
}

/** All that the names in a file can mean. */
export interface Names {
  readonly checkers: Lexicon
  readonly rules: Lexicon
  readonly types: TypeNames
  readonly crossChecks: ReadonlyMap<string, CrossCheck['check']>
}

/** The names for a call's options, which may also have those in `more`. */
export function namesFor(owner: string, options: DefinitionOptions, ...more: string[]): Names {
  demandOptions(owner, options, ['checkers', 'types', 'rules', 'crossChecks', ...more])
  const { crossChecks = {} } = options
  demandOption(
    typeof crossChecks === 'object' &&
      crossChecks !== null &&
      !(Symbol.iterator in crossChecks) &&
      Object.values(crossChecks).every((check) => typeof check === 'function'),
    'crossChecks must be an object with a name for each function',
  )
  return {
    checkers: checkerLexicon(options.checkers),
    rules: ruleLexicon(options.rules),
    types: new TypeNames(options.types),
    crossChecks: new Map(Object.entries(crossChecks)),
  }
}
