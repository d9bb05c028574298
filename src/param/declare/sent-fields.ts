// The types of what a client sends for a set. A set carries them by the handler's names, since its methods go
// by those, and only `Input` turns the names into keys.

import type { Carried } from '../../types/sent-as.js'
import type { AnyParam } from './param.js'
import type { Keyed, SentObject, SentOf, SentPlain, UnderKey, Wire } from './sent-types.js'
import type { Flat, Specs } from './set-types.js'

/** What is sent for a value of which only the type is known, as in a set from a schema. */
export type SentFor<T> = T extends readonly (infer Item)[]
  ? Item[] extends T
    ? Wire<SentFor<Item>>[]
    : { [At in keyof T]: Wire<SentFor<T[At]>> }
  : T extends string
    ? T
    : T extends SentPlain<T> & object
      ? T extends Blob
        ? File
        : SentObject<FieldsFor<T>>
      : SentPlain<T>

type MayLack<T, Name extends keyof T> = string extends Name ? false : undefined extends T[Name] ? true : false

/** The fields that are sent for values of this type. */
export type FieldsFor<T> = T extends unknown
  ? Flat<
      { -readonly [Name in keyof T as MayLack<T, Name> extends true ? never : Name]: SentFor<T[Name]> } & {
        -readonly [Name in keyof T as MayLack<T, Name> extends true ? Name : never]?:
          | SentFor<T[Name]>
          | undefined
      }
    >
  : never

/** A set's fields. One that is annotated without them takes any. */
export type KnownFields<Fields> = unknown extends Fields ? Record<string, unknown> : Fields

/** What is sent for a parameter. One that is annotated without it goes by its value before the checkers. */
export type SentParam<Spec extends AnyParam> =
  unknown extends SentOf<Spec>
    ? SentFor<Spec['~types']['input']>
    : SentOf<Spec> | Extract<Spec['~types']['input'], null>

type Field<Spec extends AnyParam, Name> = Name extends Spec['~types']['key']
  ? SentParam<Spec>
  : UnderKey<Spec['~types']['key'], SentParam<Spec>>

type PresenceOf<Spec extends AnyParam> = [SentOf<Spec>] extends [never] ? never : Spec['~types']['presence']

/** The fields of these parameters. */
export type FieldsOf<S extends Specs> = Flat<
  {
    -readonly [Name in keyof S as 'required' extends PresenceOf<S[Name]> ? Name : never]: Field<S[Name], Name>
  } & {
    -readonly [Name in keyof S as 'required' extends PresenceOf<S[Name]>
      ? never
      : [PresenceOf<S[Name]>] extends [never]
        ? never
        : Name]?: Field<S[Name], Name> | undefined
  }
>

/** The fields of a PATCH. */
export type SentPatch<Fields> = { [Name in keyof Fields]?: Fields[Name] | undefined } & {}

type DeepField<Field> =
  Field extends UnderKey<infer Key, infer Sent>
    ? UnderKey<Key, DeepField<Sent>>
    : Field extends SentObject<infer Fields>
      ? SentObject<DeepSentPatch<Fields>>
      : Field

/** The fields of a PATCH whose nested objects are partial too. */
export type DeepSentPatch<Fields> = { [Name in keyof Fields]?: DeepField<Fields[Name]> | undefined } & {}

/**
 * What a client sends as JSON for a set: keys and not names, ids and not rows, dates as text.
 * @example const body: param.Input<typeof order> = { uid: 7, due: '2026-12-31' }
 */
export type Input<Set extends { readonly '~sent'?: Carried<unknown> }> = Keyed<KnownFields<SentOf<Set>>>

/** What a form holds for an input type: the same, or text in the place of any scalar. */
export type OrText<T> = T extends Blob | null | undefined
  ? T
  : T extends readonly (infer Item)[]
    ? Item[] extends T
      ? OrText<Item>[]
      : { [At in keyof T]: OrText<T[At]> }
    : T extends object
      ? { [Key in keyof T]: OrText<T[Key]> }
      : T | string
