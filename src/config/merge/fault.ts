import type { DeclarationCode } from '../../errors/declaration-error.js'
import { ConfigError, type Place } from '../config-error.js'
import { dotted, type Path } from '../sources/path.js'

/** One line of the error that ends a start-up. */
export interface Fault {
  readonly message: string
  readonly code?: DeclarationCode
  readonly path?: Path | undefined
  readonly place?: Place | undefined
}

/** Throws all faults as one error, so that an operator can mend them in one go. */
export function throwFaults(code: DeclarationCode, faults: readonly Fault[]): void {
  const [first] = faults
  if (first === undefined) return
  const message = [...new Set(faults.map((fault) => fault.message))].join('\n')
  throw new ConfigError(first.code ?? code, message, first.place, first.path && dotted(first.path))
}
