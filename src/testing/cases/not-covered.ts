/** Something that the declaration demands, but that no case shows. */
export interface NotCovered {
  /** What is not shown, such as `uid: outside custom`. */
  readonly name: string
  /** The parameter's key, in bracket form if it is nested; empty for the request as a whole. */
  readonly param: string
  /** Why not, and what would help. */
  readonly reason: string
}
