import { type Declaration, SOURCES, type Source } from './declaration.js'

/** What is wrong with the arguments of `from`, for a parameter or else for a whole set. */
export function faultOfSources(sources: readonly Source[], declaration?: Declaration): string | undefined {
  if (sources.length === 0 || !sources.every((source) => SOURCES.includes(source)))
    return `from needs some of ${SOURCES.join(', ')}, not "${sources.join(', ')}"`
  if (sources.includes('body')) {
    if (declaration === undefined)
      return 'from("body") makes the whole body one parameter; for a set whose fields are in the body, write from("form")'
    return sources.every((source) => source === 'body') ? undefined : 'from("body") takes no other source'
  }
  const isMisplaced = declaration?.type.upload && sources.some((source) => source !== 'form')
  return isMisplaced ? 'a file can only come from form or body' : undefined
}

/** Whether a source is one that programs write, and no person fills in. */
export function isOutsideForm(source: Source): boolean {
  return source === 'path' || source === 'header' || source === 'cookie'
}

/** Whether a parameter is the whole body. */
export function isWholeBody({ sources }: Declaration): boolean {
  return sources?.[0] === 'body'
}

/** Whether a parameter that is the whole body takes its bytes as they are, whatever their media type. */
export function takesAnyBytes({ type }: Declaration): boolean {
  return type.upload === true || type.kind === 'bytes'
}

/** Whether two parameters can never be read from one source, so that they may share a key. */
export function haveSeparateSources(a: Declaration, b: Declaration): boolean {
  const possible = ({ sources, setSources = ['query', 'form'] }: Declaration): readonly Source[] =>
    sources ?? ['path', ...setSources]
  return !possible(a).some((source) => possible(b).includes(source))
}
