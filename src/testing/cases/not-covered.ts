/** Something that the declaration demands, but that no case shows. */
export interface NotCovered {
  /** What is not shown, such as `uid: outside custom`. */
  readonly name: string
  /** The parameter's key, in bracket form if it is nested; empty for the request as a whole. */
  readonly param: string
  /** Why not, and what would help. */
  readonly reason: string
}

/** The reason for not covering the refusals of the app's own code. */
export const NOT_RUN = 'only running it tells what it refuses; write this case yourself'

/** The reason for not covering a case that a limit stops before its value is judged. */
export const OVER_LIMIT = "the request is over one of the app's limits"
