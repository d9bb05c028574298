/** A schema of TypeBox 1, the package `typebox`. */
export interface TypeBox1 {
  readonly '~kind': string
}

/** The type of its values. Only a comment of this kind stays in the declaration file. */
// biome-ignore lint/suspicious/noTsIgnore: The error is there only in an app that lacks the package.
/** @ts-ignore The package is optional, and an app without it has no such schema. */
export type Static1<Schema extends TypeBox1> = import('typebox').Static<Schema>
