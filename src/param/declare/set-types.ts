// The types of a set's values, and what each method of a set makes of them. Those that go through a
// conditional type apply to each branch of a variant on its own.

import type { After, Same } from '../../checkers/core/checker.js'
import type { OutputOf } from '../../checkers/core/custom.js'
import type { AnyParam } from './param.js'

/** An intersection as one object type. */
export type Flat<T> = { [Key in keyof T]: T[Key] } & {}

/** Parameters by the names that the handler will use. */
export type Specs = Readonly<Record<string, AnyParam>>

/** The checked values of these parameters. */
export type ValuesOf<S extends Specs> = { -readonly [Name in keyof S]: S[Name]['~types']['value'] } & {}

/** The values of these parameters before their checkers. */
export type InputsOf<S extends Specs> = {
  -readonly [Name in keyof S]?: S[Name]['~types']['input'] | undefined
} & {}

/** A list of parameters, named by their keys. */
export type ByKey<List extends readonly AnyParam[]> = {
  [Spec in List[number] as Spec['~types']['key']]: Spec
}

/** The names in any branch. */
export type NameIn<T> = T extends unknown ? keyof T & string : never

/** The values that are not named. */
export type Omitted<T, Name> = T extends unknown
  ? { [Key in keyof T as Key extends Name ? never : Key]: T[Key] } & {}
  : never

/** The values that are named. */
export type Picked<T, Name> = T extends unknown
  ? { [Key in keyof T as Key extends Name ? Key : never]: T[Key] } & {}
  : never

/** The values with those of `More` added or put in their place. */
export type Extended<T, More> = T extends unknown ? Flat<Omitted<T, keyof More> & More> : never

/** The values of a PATCH. */
export type Patch<T> = { [Key in keyof T]?: Exclude<T[Key], undefined> } & {}

/** What a check of `Name` is given: its value, where there is one. */
export type Present<T, Name> = T extends unknown
  ? Name extends keyof T
    ? Exclude<T[Name], null | undefined>
    : never
  : never

/** The values after a check of `Name` whose function gives `Result`. */
export type Rechecked<T, Name, Result> = [Exclude<OutputOf<Result>, Same>] extends [never]
  ? T
  : T extends unknown
    ? {
        [Key in keyof T]: Key extends Name
          ? After<Present<T, Key>, OutputOf<Result>> | Extract<T[Key], null | undefined>
          : T[Key]
      } & {}
    : never

/** The values with the undeclared members that a loose set keeps. */
export type Loose<T> = T extends unknown ? T & { [undeclared: string]: unknown } : never

/** The objects that are one value, and have no declared members. */
type Whole = readonly unknown[] | Date | URL | Blob | Uint8Array | ReadonlyMap<unknown, unknown>

/** Values as an app declares them in a default or an example, where any member may be left out. */
export type Declared<T> = T extends readonly unknown[]
  ? { [At in keyof T]: Declared<T[At]> }
  : T extends Whole
    ? T
    : T extends object
      ? { [Key in keyof T]?: Declared<T[Key]> | undefined }
      : T

/** Of the values before the checkers, those of a nested set: only there may members be left out that the result has. */
type SetInput<In, T> = In extends Whole | T
  ? never
  : In extends object
    ? string extends keyof In
      ? never
      : In
    : never

/** One value of a deep PATCH. `In` is what it was before its checkers. */
type DeepValue<T, In> = T extends Whole
  ? T
  : T extends object
    ? [SetInput<In, T>] extends [never]
      ? T
      : keyof SetInput<In, T> extends keyof T
        ? DeepPatch<T, SetInput<In, T>>
        : T
    : T

type InputAt<In, Key> = In extends unknown ? (Key extends keyof In ? In[Key] : never) : never

/** The values of a PATCH whose nested objects are partial too. */
export type DeepPatch<T, In> = {
  [Key in keyof T]?: DeepValue<Exclude<T[Key], undefined>, InputAt<In, Key>>
} & {}
