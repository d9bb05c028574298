import { DeclarationError } from './declaration-error.js'

/** What was thrown, without the parameter's name that a {@link DeclarationError} puts first. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error)
  const lead = error instanceof DeclarationError ? `Parameter "${error.param}": ` : ''
  return error.message.startsWith(lead) ? error.message.slice(lead.length) : error.message
}

/** What `declare` gives; nothing if it throws a {@link DeclarationError}. */
export function unlessRefused<T>(declare: () => T): T | undefined {
  try {
    return declare()
  } catch (error) {
    if (error instanceof DeclarationError) return undefined
    throw error
  }
}
