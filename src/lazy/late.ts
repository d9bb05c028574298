// A browser cannot load synchronously, so there a large module is missed until it has arrived. Work that missed
// one is void, even if a `catch` took the miss for something else, and is done again. On a server nothing is late.
import { UsageError } from '../errors/usage-error.js'

/** Something large is needed that a browser has not loaded yet. */
export class NotLoaded extends UsageError {
  /** Loads what is missing. */
  override readonly load: () => Promise<void>

  constructor(name: string, load: () => Promise<void>) {
    super(
      'FST_PARAM_NOT_SYNC',
      `${name} is not loaded yet; in a browser, first await parse, or this error's load()`,
    )
    this.load = load
  }
}

let lastMiss: NotLoaded | undefined

/** A function that gives a module once it is loaded, and throws {@link NotLoaded} until then. */
export function late<T>(name: string, fetchModule: () => Promise<T>): () => T {
  let module: T | undefined
  const load = async (): Promise<void> => {
    module = await fetchModule()
    // Vite's `import()` gives nothing once the app has handled `vite:preloadError`, and asking again would never end.
    if (module === undefined) throw new Error(`${name} could not be fetched`)
  }
  return () => {
    if (module !== undefined) return module
    lastMiss = new NotLoaded(name, load)
    throw lastMiss
  }
}

function demandNoMissSince(before: NotLoaded | undefined): void {
  if (lastMiss !== before) throw lastMiss
}

/** Gives what the work gives, but throws {@link NotLoaded} if it missed a module, whatever it made of that. */
export function completely<T>(work: () => T): T {
  const before = lastMiss
  try {
    return work()
  } finally {
    demandNoMissSince(before)
  }
}

/** Gives what the work gives, loading what it misses and starting it again. It makes a promise only if it has to wait. */
export function loading<T>(work: () => T | Promise<T>): T | Promise<T> {
  const before = lastMiss
  const again = (error: unknown): Promise<T> => {
    const cause = lastMiss === before ? error : lastMiss
    if (cause instanceof NotLoaded) return cause.load().then(() => loading(work))
    throw error
  }
  try {
    const result = work()
    if (result instanceof Promise) return result.finally(() => demandNoMissSince(before)).catch(again)
    demandNoMissSince(before)
    return result
  } catch (error) {
    return again(error)
  }
}
