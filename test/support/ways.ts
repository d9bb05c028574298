import { vi } from 'vitest'

/** A set that has made its reader as it would under --disallow-code-generation-from-strings, so that only the walk runs. */
export function withoutGeneratedCode(set) {
  let refusals = 0
  function refuse() {
    refusals++
    throw new EvalError('Code generation from strings disallowed for this context')
  }
  vi.stubGlobal('Function', refuse)
  try {
    set.parse('').catch(() => {})
  } finally {
    vi.unstubAllGlobals()
  }
  if (refusals === 0) throw new Error('The set has no quick way to compare with')
  return set
}
