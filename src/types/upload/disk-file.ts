import { UsageError } from '../../errors/usage-error.js'
import { localFiles } from '../../platform/node.js'

/** The value of `param.types.file({ store: 'disk' })`: a web `File` whose content is removed when the reply has ended, unless it was saved. */
export interface DiskFile extends File {
  /** Where the content is: a private temporary file, and after `saveTo` the destination. */
  readonly path: string
  /**
   * Moves the file to a path in a folder that exists, and replaces any file there. Never build the path from `name`.
   * @example await file.saveTo(join(folder, randomUUID()))
   */
  saveTo(destination: string | URL): Promise<void>
}

/** A destination as an absolute path. */
export function toPath(destination: string | URL): string {
  return localFiles.absolute(destination)
}

/** A file that a program gave to `parse`. No reply would end its life, so it is not written until it is saved. */
class UnsavedFile extends File implements DiskFile {
  #path: string | undefined = undefined

  get path(): string {
    if (this.#path !== undefined) return this.#path
    throw new UsageError(
      'FST_PARAM_NO_FILE',
      'A file that was given to parse has no path until saveTo() has written it',
    )
  }

  async saveTo(destination: string | URL): Promise<void> {
    const path = toPath(destination)
    await localFiles.write(path, this)
    this.#path = path
  }
}

/** A file with `path` and `saveTo`, whether or not it came in a request. */
export function asDiskFile(file: File): DiskFile {
  if ('saveTo' in file) return file as DiskFile
  return new UnsavedFile([file], file.name, { type: file.type, lastModified: file.lastModified })
}
