import { hint } from '../i18n/nearest.js'
import { ParamType } from '../types/contract.js'
import { NAMED_TYPES } from '../types/registry.js'
import { demandOption, quote } from './config-error.js'

/** The app's own types by the name that a file uses. */
export type AppTypes = Readonly<Record<string, ParamType<unknown>>>

/** The names of types. The app's hide the built-in ones. */
export class TypeNames {
  readonly own: readonly (readonly [name: string, type: ParamType<unknown>])[]

  constructor(own: AppTypes = {}) {
    this.own = Object.entries(own)
    for (const [name, type] of this.own)
      demandOption(
        type instanceof ParamType,
        `types.${name} must be a type from param.newType or param.types`,
      )
  }

  /** The name as it is defined, with its type, in whatever letter case it was written; or else what is wrong. */
  find(written: string): readonly [name: string, type: ParamType<unknown>] | string {
    const all = [...this.own, ...Object.entries(NAMED_TYPES)]
    const found =
      this.own.find(([name]) => name === written) ??
      all.find(([name]) => name.toLowerCase() === written.trim().toLowerCase())
    const names = all.map(([name]) => name)
    return found ?? `there is no type ${quote(written)}; ${hint(written, names)}`
  }
}
