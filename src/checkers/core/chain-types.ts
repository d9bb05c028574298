import type { After, AnyChecker, Checker, Same } from './checker.js'

/** The type that a checker takes. */
export type InputOf<C> = C extends Checker<infer In, unknown> ? In : never

/** The output type that a checker declares. */
export type DeclaredOutput<C> = C extends Checker<never, infer Out> ? Out : never

/** The type of a value `T` after checkers with these outputs, in order. */
export type AfterAll<T, Outs extends readonly unknown[]> = Outs extends readonly [infer First, ...infer Rest]
  ? AfterAll<After<T, First>, Rest>
  : T

/** The type of a value `T` after these checkers. Of a list of unknown length, any might come last. */
export type Through<T, Cs extends readonly unknown[]> = Cs extends readonly [infer First, ...infer Rest]
  ? Through<After<T, DeclaredOutput<First>>, Rest>
  : Cs extends readonly []
    ? T
    : T | After<T, DeclaredOutput<Cs[number]>>

/** What each of these checkers must accept when the first is given `T`. */
export type Fitting<T, Cs extends readonly unknown[], Done extends unknown[] = []> = Cs extends readonly [
  infer First,
  ...infer Rest,
]
  ? Fitting<After<T, DeclaredOutput<First>>, Rest, [...Done, Checker<T, unknown>]>
  : Cs extends readonly []
    ? Done
    : [...Done, ...Checker<T, unknown>[]]

/** What all of these checkers accept, up to the first that replaces the value. */
export type ChainInput<Cs extends readonly unknown[], In = unknown> = Cs extends readonly [
  infer First,
  ...infer Rest,
]
  ? [DeclaredOutput<First>] extends [Same]
    ? ChainInput<Rest, In & InputOf<First>>
    : In & InputOf<First>
  : Cs extends readonly []
    ? In
    : In & CommonInput<Cs>

/** What every one of these checkers accepts. */
export type CommonInput<Cs extends readonly unknown[]> = [Cs[number]] extends [
  { readonly checks: ((value: infer In) => unknown) | undefined },
]
  ? In
  : never

/** The output of a list whose items went through a checker with the output `Out`. */
export type EachOutput<In, Out> = [Out] extends [Same] ? Same : After<In, Out>[]

/** At least one checker. */
export type Checkers = readonly AnyChecker[]
