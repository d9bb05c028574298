import { computed, joinRules, say } from '../../i18n/message.js'
import type { Translator } from '../../i18n/translator.js'
import { OTHERWISE } from '../../param/declare/declaration.js'
import type { HelpParam, HelpSet } from './document.js'

/** A labelled list of values, such as a parameter's aliases. */
export interface Fact {
  readonly name: 'default' | 'aliases' | 'examples' | 'seeAlso'
  readonly values: readonly string[]
}

/** A fixed word of help, by its key after `help.`. */
export function word(translator: Translator, key: string): string {
  return translator.say(say(`help.${key}`))
}

/** Parameters under their headings: those without one first, then each group where it first appears. */
export function groupsOf<T>(
  all: readonly T[],
  paramOf: (one: T) => HelpParam,
): [heading: string | undefined, members: T[]][] {
  const groups = new Map<string | undefined, T[]>([[undefined, []]])
  for (const one of all) {
    const { group } = paramOf(one)
    groups.set(group, [...(groups.get(group) ?? []), one])
  }
  return [...groups].filter(([, members]) => members.length > 0)
}

/** What a parameter must meet, one sentence for each demand. */
export function demandsOf(
  { rules, list, nullableItems, repeats }: HelpParam,
  translator: Translator,
): string[] {
  const limit = list?.max === undefined ? [] : [translator.say(say('help.maxItems', { count: list.max }))]
  // "Must be valid", the rule of an app's checker that has no help, tells a reader nothing.
  const idle = translator.say(say('custom'))
  return [
    ...(repeats === undefined ? [] : [translator.say(say('help.repeats', { fieldName: repeats }))]),
    ...limit,
    ...(nullableItems ? [word(translator, 'nullableItems')] : []),
    ...rules
      .filter((cells) => cells.join() !== idle)
      .map((cells) =>
        translator.say(
          joinRules(
            'or',
            cells.map((cell) => computed(() => cell)),
          ),
        ),
      ),
  ]
}

/** What the parameters of a set must meet together. */
export function jointDemandsOf(
  { rules = [], strict, loose, exactJson }: HelpSet,
  isNested: boolean,
  translator: Translator,
): string[] {
  const keys = [strict && (isNested ? 'strictObject' : 'strict'), loose && 'loose', exactJson && 'exactJson']
  return [...rules, ...keys.flatMap((key) => (key ? word(translator, key) : []))]
}

/** The keys of the words that qualify a parameter, such as `required`. */
export function marksOf({ required, nullable, secret, deprecated }: HelpParam, isItem: boolean): string[] {
  const marks = {
    required: required && !isItem,
    optional: !required && !isItem,
    nullable,
    secret,
    deprecated,
  }
  return Object.entries(marks).flatMap(([key, applies]) => (applies ? key : []))
}

/** The heading of the branch that a tag with this value chooses. */
export function branchHeading(fieldName: string, value: string, translator: Translator): string {
  return translator.say(
    value === OTHERWISE ? say('help.otherBranch', { fieldName }) : say('help.branch', { fieldName, value }),
  )
}

/** The choices that add something to the rule which already lists them all. */
export function describedChoicesOf({ choices = [] }: HelpParam): { value: string; description: string }[] {
  return choices.flatMap(({ value, description }) =>
    description === undefined ? [] : { value: value || '""', description },
  )
}

/** The facts that a parameter has. An empty text is shown as `""`. */
export function factsOf(param: HelpParam): Fact[] {
  return (['default', 'aliases', 'examples', 'seeAlso'] as const).flatMap((name) => {
    const values = param[name]
    return values === undefined ? [] : { name, values: [values].flat().map((value) => value || '""') }
  })
}
