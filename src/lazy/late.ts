// A browser cannot load synchronously. There, whatever is large throws `NotLoaded` until it has arrived, and `parse`
// waits for it and starts again. On a server nothing is late, and none of this has any effect.
import { UsageError } from '../errors/usage-error.js'

/** Something large is needed that a browser has not loaded yet. */
export class NotLoaded extends UsageError {
  /** Loads what is missing. After a failure, it can be tried again. */
  readonly load: () => Promise<void>

  constructor(name: string, load: () => Promise<void>) {
    super('FST_PARAM_NOT_SYNC', `${name} is not loaded yet; in a browser, await parse once, which loads it`)
    this.load = load
  }
}

let latest: NotLoaded | undefined

/** A function that gives a module once it is loaded, and throws {@link NotLoaded} until then. */
export function late<T>(name: string, fetchModule: () => Promise<T>): () => T {
  let module: T | undefined
  const load = async (): Promise<void> => {
    module = await fetchModule()
  }
  return () => {
    if (module !== undefined) return module
    latest = new NotLoaded(name, load)
    throw latest
  }
}

/** Is called first in a `catch` that would otherwise take a missing module for a bad value. */
export function rethrowIfLate(error: unknown): void {
  if (error instanceof NotLoaded) throw error
}

/** Gives what the work gives, loading what it misses and starting it again. It makes no promise of its own otherwise. */
export function loading<T>(work: () => T | Promise<T>): T | Promise<T> {
  const again = (error: unknown): Promise<T> => {
    if (error instanceof NotLoaded) return error.load().then(() => loading(work))
    throw error
  }
  try {
    const result = work()
    return result instanceof Promise ? result.catch(again) : result
  } catch (error) {
    return again(error)
  }
}

/** Gives what the work gives, or nothing if it misses a module. Use it within {@link declaring}, which makes up for that. */
export function unlessLate<T>(work: () => T): T | undefined {
  try {
    return work()
  } catch (error) {
    if (error instanceof NotLoaded) return undefined
    throw error
  }
}

const unfinished = new WeakMap<object, () => unknown>()

/** Runs a part of a declaration. If any of its checks missed a module, {@link finishDeclaring} runs it again. */
export function declaring<T extends object>(declare: () => T): T {
  const before = latest
  const made = declare()
  if (latest !== before) unfinished.set(made, declare)
  return made
}

/** Runs start-up checks to their end: it throws {@link NotLoaded} even where they pass over a missing module. */
export function completely(check: () => unknown): void {
  const before = latest
  check()
  if (latest !== before) throw latest
}

/** Makes up for the checks that {@link declaring} had to leave out. It throws what they throw. */
export function finishDeclaring(made: object): void {
  const declare = unfinished.get(made)
  if (declare !== undefined) completely(declare)
  unfinished.delete(made)
}

/** Whether anything was ever missed, which on a server it never is. */
export function hasMissed(): boolean {
  return latest !== undefined
}
