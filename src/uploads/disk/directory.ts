import fs from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { ownerOf } from './owner.js'
import { PRIVATE, TempFile } from './temp-file.js'

const UPKEEP_MS = 10 * 60_000

/** A live process marks its files at each upkeep, so one that is unmarked for this long has no owner. */
const ABANDONED_MS = 6 * UPKEEP_MS

/** Tells the operator of trouble that no client needs to know. */
export type Warn = (error: unknown, message: string) => void

/** The folder that one app's temporary files go to. Other processes may use it too. */
export class UploadDirectory {
  readonly path: string
  readonly warn: Warn
  readonly #files = new Set<TempFile>()
  #upkeep: NodeJS.Timeout | undefined = undefined

  constructor(path: string | undefined, warn: Warn) {
    this.path = resolve(path ?? tmpdir())
    this.warn = warn
  }

  /** A file that is yet to be created. Hand it to {@link remove} in the end. */
  newFile(): TempFile {
    const file = new TempFile(this.path)
    this.#files.add(file)
    return file
  }

  /** Never rejects: a file that cannot be removed is logged. */
  async remove(file: TempFile): Promise<void> {
    await file.remove().catch((error) => this.warn(error, 'a temporary upload could not be removed'))
    this.#files.delete(file)
  }

  /** Removes what dead processes left, now and from time to time. */
  async open(): Promise<void> {
    this.#upkeep ??= setInterval(() => void this.#mark().then(() => this.#sweep()), UPKEEP_MS).unref()
    await this.#sweep()
  }

  /** Removes every file that is still there. */
  async close(): Promise<void> {
    clearInterval(this.#upkeep)
    await Promise.all(Array.from(this.#files, (file) => this.remove(file)))
  }

  /** Renews each file's change time. Its modification time must stay, or Node's file-backed Blob refuses to read. */
  async #mark(): Promise<void> {
    for (const file of this.#files) {
      if (file.isTemporary) await fs.chmod(file.path, PRIVATE).catch(() => undefined)
    }
  }

  async #sweep(): Promise<void> {
    // A folder that is missing or closed to us holds nothing that we could remove.
    for (const name of await fs.readdir(this.path).catch(() => [])) {
      const owner = ownerOf(name)
      if (owner === undefined || owner === 'alive') continue
      const path = join(this.path, name)
      try {
        if (owner === 'dead' || Date.now() - (await fs.lstat(path)).ctimeMs > ABANDONED_MS)
          await fs.unlink(path)
      } catch {
        // Another process removed it first, or it belongs to another user.
      }
    }
  }
}
