// The types of what a client sends for one value.

import type { Same } from '../../checkers/core/checker.js'
import type { Matcher } from '../../regex/matcher.js'
import type { Carried } from '../../types/sent-as.js'
import type { DiskFile } from '../../types/upload/disk-file.js'
import type { Source } from './declaration.js'

/** What is sent for a parameter whose key is not its name. */
export interface UnderKey<Key, Sent> {
  readonly '~key': Key
  readonly '~value': Sent
}

/** What is sent for a nested object that a deep `partial` reaches into. */
export interface SentObject<Fields> {
  readonly '~fields': Fields
}

/** What a parameter, set or type says is sent for it; `unknown` if it does not say. */
export type SentOf<Owner> = Owner extends { readonly '~sent'?: Carried<infer Sent> } ? Sent : unknown

type KeyOf<Field, Name> = [NonNullable<Field>] extends [UnderKey<infer Key extends string, unknown>]
  ? [NonNullable<Field>] extends [never]
    ? Name
    : Key
  : Name

type WireField<Field> = Field extends UnderKey<unknown, infer Sent> ? Wire<Sent> : Wire<Field>

/** A set's fields under their keys. */
export type Keyed<Fields> = Fields extends unknown
  ? { [Name in keyof Fields as KeyOf<Fields[Name], Name>]: WireField<Fields[Name]> } & {}
  : never

/** A sent value in its final form, which no method of a set changes any more. */
export type Wire<Sent> = Sent extends SentObject<infer Fields> ? Keyed<Fields> : Sent

/** What is sent for a value that has no declared members. */
export type SentPlain<T> = T extends Blob | DiskFile
  ? File
  : T extends Date | URL | Matcher | Uint8Array
    ? string
    : T extends bigint | `${number}`
      ? number | string
      : T extends ReadonlyMap<string, infer Value>
        ? Record<string, Value>
        : T

/** `Sent`, or `Otherwise` if none of these sources is a query or a body. */
export type SentFrom<Sources extends Source, Sent, Otherwise> = [Sources] extends [
  'path' | 'header' | 'cookie',
]
  ? Otherwise
  : Sent

/** What is sent for a list. */
export type SentList<Item, Null> = [Item] extends [never]
  ? never
  : unknown extends Item
    ? unknown
    : (Wire<Item> | Null)[]

/** The literals of a checker's output as JSON has them; `unknown` if it has any other value. */
type Choices<Out> = Out extends readonly (infer Item)[]
  ? Choices<Item>[]
  : Out extends object
    ? unknown
    : Out extends string
      ? string extends Out
        ? unknown
        : `${Out}`
      : number extends Out
        ? unknown
        : Out

/** What is sent for a value that goes through checkers with these outputs: the choices, if they come before any other type. */
export type Chosen<Sent, Value, Outs> = Outs extends readonly [infer Out, ...infer Rest]
  ? [Out] extends [Same]
    ? Chosen<Sent, Value, Rest>
    : [Out, Value] extends [Value, Sent]
      ? Chosen<[Choices<Out>] extends [Sent] ? Choices<Out> : Sent, Out, Rest>
      : Wire<Sent>
  : Wire<Sent>
