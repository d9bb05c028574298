import type { Buffer } from 'node:buffer'
import { constants } from 'node:fs'
import fs, { type FileHandle } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { UsageError } from '../../errors/usage-error.js'
import { newFileName } from './owner.js'

/** Only the server's own user may read an upload. */
export const PRIVATE = 0o600

/** A sender waits once this much is queued behind the write that is under way. */
const MAX_QUEUED_BYTES = 2 ** 18
const MAX_QUEUED_CHUNKS = 256

/** The code of a system error. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code
}

/** Makes a folder and those above it. Node's own `recursive` never returns where a parent refuses children, as in /proc. */
async function makeFolder(path: string): Promise<void> {
  const make = (): Promise<unknown> =>
    fs.mkdir(path, 0o700).catch((error) => codeOf(error) === 'EEXIST' || Promise.reject(error))
  try {
    await make()
  } catch (error) {
    if (codeOf(error) !== 'ENOENT' || dirname(path) === path) throw error
    await makeFolder(dirname(path))
    await make()
  }
}

/** Copies under another name first, so that the destination never holds half a file. */
async function copy(from: string, to: string): Promise<void> {
  const partial = join(dirname(to), newFileName())
  try {
    await fs.copyFile(from, partial, constants.COPYFILE_EXCL)
    await fs.rename(partial, to)
  } catch (error) {
    await fs.rm(partial, { force: true }).catch(() => undefined)
    throw error
  }
}

/** One temporary file. Its operations run one after another, so that removal can be asked for at any moment. */
export class TempFile {
  /** Where the content is now. */
  path: string
  /** Whether the file is on disk and ours to remove. */
  isTemporary = false
  #handle: FileHandle | undefined = undefined
  #isSaved = false
  #isEnded = false
  #last: Promise<unknown> = Promise.resolve()
  #queue: Buffer[] = []
  #queuedBytes = 0
  #flushed: Promise<void> = Promise.resolve()
  /** The write before the queued one. When it ends, the queue is taken. */
  #room: Promise<void> = this.#flushed
  #failed: { readonly error: unknown } | undefined = undefined

  constructor(directory: string) {
    this.path = join(directory, newFileName())
  }

  /** Makes the file, and its folder if that is missing. */
  create(): Promise<void> {
    const open = (): Promise<FileHandle> => fs.open(this.path, 'wx', PRIVATE)
    return this.#enqueue(async () => {
      this.#handle = await open().catch((error) =>
        codeOf(error) === 'ENOENT' ? makeFolder(dirname(this.path)).then(open) : Promise.reject(error),
      )
      this.isTemporary = true
    })
  }

  /** Queues a chunk, and resolves when there is room for another. It rejects if an earlier write failed. */
  async write(chunk: Buffer): Promise<void> {
    if (this.#failed !== undefined) throw this.#failed.error
    this.#queuedBytes += chunk.length
    if (this.#queue.push(chunk) === 1) {
      this.#room = this.#flushed
      this.#flushed = this.#enqueue(() => this.#flush()).catch((error) => {
        this.#failed ??= { error }
      })
    }
    if (this.#queuedBytes >= MAX_QUEUED_BYTES || this.#queue.length >= MAX_QUEUED_CHUNKS) await this.#room
  }

  /** Waits until all is written. */
  close(): Promise<void> {
    return this.#enqueue(async () => {
      await this.#closeHandle()
      if (this.#failed !== undefined) throw this.#failed.error
    })
  }

  /** Fills `target` with the content from `position` on. No descriptor stays open for a reader that gives up. */
  read(target: Uint8Array, position: number): Promise<void> {
    return this.#enqueue(async () => {
      const handle = await fs.open(this.path, 'r')
      try {
        for (let filled = 0; filled < target.length; ) {
          const wanted = Math.min(target.length - filled, 2 ** 30)
          const { bytesRead } = await handle.read(target, filled, wanted, position + filled)
          if (bytesRead === 0) throw new Error(`${this.path} is shorter than the file that was uploaded`)
          filled += bytesRead
        }
      } finally {
        await handle.close()
      }
    })
  }

  /** Moves the file out of our care. Once it has been saved, further calls make copies. */
  saveTo(destination: string): Promise<void> {
    return this.#enqueue(async () => {
      if (!this.isTemporary) return copy(this.path, destination)
      try {
        await fs.rename(this.path, destination)
      } catch (error) {
        if (codeOf(error) !== 'EXDEV') throw error
        await copy(this.path, destination)
        await fs.unlink(this.path)
      }
      this.path = destination
      this.isTemporary = false
      this.#isSaved = true
    })
  }

  /** Removes the file unless it was saved, after the operations that were asked for before. */
  remove(): Promise<void> {
    return this.#after(async () => {
      this.#isEnded = !this.#isSaved
      await this.#closeHandle().catch(() => undefined)
      if (!this.isTemporary) return
      this.isTemporary = false
      // The app may have moved the file by its path.
      await fs.rm(this.path, { force: true })
    })
  }

  #after<T>(operation: () => Promise<T>): Promise<T> {
    const result = this.#last.then(operation)
    this.#last = result.catch(() => undefined)
    return result
  }

  #enqueue<T>(operation: () => Promise<T>): Promise<T> {
    return this.#after(() => {
      if (!this.#isEnded) return operation()
      throw new UsageError(
        'FST_PARAM_NO_FILE',
        'The uploaded file was removed when its reply ended or its client left; await saveTo() before you reply',
      )
    })
  }

  async #flush(): Promise<void> {
    let chunks = this.#queue
    this.#queue = []
    this.#queuedBytes = 0
    // A disk that is filling up takes part of a write, and refuses only the next.
    while (chunks.length > 0 && this.#failed === undefined) {
      let { bytesWritten } = await (this.#handle as FileHandle).writev(chunks)
      chunks = chunks.flatMap((chunk) => {
        const rest = chunk.subarray(Math.max(0, bytesWritten))
        bytesWritten -= chunk.length
        return rest.length === 0 ? [] : [rest]
      })
    }
  }

  async #closeHandle(): Promise<void> {
    const handle = this.#handle
    this.#handle = undefined
    await handle?.close()
  }
}
