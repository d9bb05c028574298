import type { ParamType } from './contract.js'

/**
 * Carries a type for `infer` alone. No member uses it, so it never decides whether one parameter, set or type may
 * stand for another.
 */
export interface Carried<_Type> {
  readonly '~carried'?: never
}

/** A type whose value does not show what a client sends for it. */
export interface SentAs<T, Sent> extends ParamType<T> {
  /** Carries `Sent` for the compiler; it has no value. */
  readonly '~sent'?: Carried<Sent>
}
