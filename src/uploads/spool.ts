import { Failure } from '../i18n/failure.js'
import { clause } from '../i18n/message.js'
import type { Limits } from '../limits/limits.js'
import { WireFault } from '../wire/fault.js'
import type { MemoryBudget, Share } from './budget.js'
import type { UploadDirectory } from './disk/directory.js'
import { codeOf, type TempFile } from './disk/temp-file.js'

/** The bytes of files that one request may hold in memory while it arrives. */
export const SMALL: number = 2 ** 18

/** The errors of a folder that cannot be written at all, as opposed to one that is full or busy. */
const UNWRITABLE = ['EACCES', 'EPERM', 'EROFS', 'ENOENT', 'ENOTDIR']

const BUSY = new Failure('limit', clause('limit.uploadMemory'), 503)

/** What all requests of an app share. */
export interface Storage {
  readonly directory: UploadDirectory
  readonly budget: MemoryBudget
  /** Told when a plain file stays in memory because no temporary file could be made. */
  onUnwritable(error: unknown): void
}

/** The memory and the temporary files of one request. */
export class Spool {
  /** Aborts when the request is over. */
  readonly signal: AbortSignal
  readonly #storage: Storage
  readonly #limits: Limits
  readonly #mostBytes: number
  readonly #files: TempFile[] = []
  readonly #shares: Share[] = []
  /** The bytes that have arrived and are in memory, and those that the shares cover. */
  #inMemory = 0
  #reserved = 0
  #isUnwritable = false
  #isReleased = false

  /** `mostBytes` is the most that the request's files can measure together. */
  constructor(storage: Storage, limits: Limits, mostBytes: number, signal: AbortSignal) {
    this.#storage = storage
    this.#limits = limits
    this.#mostBytes = mostBytes
    this.signal = signal
  }

  /** Whether this many more bytes may stay in memory. A negative number gives bytes back. */
  hold(bytes: number): boolean {
    this.#inMemory += bytes
    return this.#inMemory - this.#reserved <= SMALL
  }

  /** A new temporary file. For a plain file in a folder that cannot be written, it waits for memory and gives nothing. */
  async createFile(isPlain: boolean): Promise<TempFile | undefined> {
    this.signal.throwIfAborted()
    if (!isPlain || !this.#isUnwritable) {
      const file = this.#storage.directory.newFile()
      this.#files.push(file)
      try {
        await file.create()
        return file
      } catch (error) {
        if (!isPlain || !UNWRITABLE.includes(codeOf(error) as string)) throw error
        this.#storage.onUnwritable(error)
        this.#isUnwritable = true
      }
    }
    await this.reserve(this.#inMemory, Math.max(this.#mostBytes, this.#inMemory))
    return undefined
  }

  /**
   * Waits until the request has `bytes` of the budget, of the `most` that it may come to need.
   * It throws a `WireFault` after too long a wait.
   */
  async reserve(bytes: number, most = bytes): Promise<void> {
    const { budget } = this.#storage
    const lacking = (total: number): number => Math.min(total, budget.size) - this.#reserved
    if (lacking(bytes) > 0) {
      const rest = this.#isUnwritable ? lacking(most) : undefined
      const share = await budget.take(lacking(bytes), this.#limits.uploadWait, this.signal, rest)
      if (share === undefined) throw new WireFault(BUSY)
      this.#shares.push(share)
    }
    this.#reserved = Math.max(this.#reserved, bytes)
    if (this.#isReleased) this.releaseMemory()
    this.signal.throwIfAborted()
  }

  /** Gives back all that the request holds of the budget, and a share that it still waits for. */
  releaseMemory(): void {
    this.#isReleased = true
    for (const share of this.#shares.splice(0)) share.keep(0)
  }

  /** Removes one file early, or all that were not saved. */
  async remove(only?: TempFile): Promise<void> {
    await Promise.all((only ? [only] : this.#files).map((file) => this.#storage.directory.remove(file)))
  }
}
