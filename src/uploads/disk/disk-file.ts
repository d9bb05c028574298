// Node's own file-backed Blob is not enough: on Node 20 it gives the size of a file of 4 GiB or more
// modulo 2³², and it cannot be read once the file has been renamed. So these classes read by path,
// and keep Node's Blob underneath only for code that goes around their methods, as `new Blob([file])` does.

import { openAsBlob, readFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { UsageError } from '../../errors/usage-error.js'
import { type DiskFile, toPath } from '../../types/upload/disk-file.js'
import type { TempFile } from './temp-file.js'

const STREAM_CHUNK = 2 ** 18

/** A stretch of a temporary file. */
interface Range {
  readonly temp: TempFile
  readonly start: number
  readonly size: number
  /** Node's Blob of the same bytes, or one that fails to be read where Node's cannot hold them. */
  readonly native: Blob
  /** Whether the app has asked for a file in memory, which only waits on disk for its check. */
  readonly isPlain: boolean
}

const ranges = new WeakMap<Blob, Range>()

function rangeOf(blob: Blob): Range {
  return ranges.get(blob) as Range
}

async function readRange(
  { temp, start }: Range,
  from: number,
  length: number,
): Promise<Uint8Array<ArrayBuffer>> {
  const bytes = new Uint8Array(length)
  await temp.read(bytes, start + from)
  return bytes
}

function clamp(position: number, size: number): number {
  const whole = Math.trunc(position) || 0
  return whole < 0 ? Math.max(size + whole, 0) : Math.min(whole, size)
}

/** The members of Blob that touch the content. */
const READ_BY_PATH: ThisType<Blob> = {
  get size(): number {
    return rangeOf(this).size
  },
  bytes(): Promise<Uint8Array> {
    return readRange(rangeOf(this), 0, this.size)
  },
  async arrayBuffer(): Promise<ArrayBuffer> {
    return (await readRange(rangeOf(this), 0, this.size)).buffer
  },
  async text(): Promise<string> {
    return new TextDecoder().decode(await this.arrayBuffer())
  },
  stream(): ReadableStream<Uint8Array> {
    const range = rangeOf(this)
    let at = 0
    return new ReadableStream({
      type: 'bytes',
      async pull(controller) {
        const length = Math.min(STREAM_CHUNK, range.size - at)
        if (length > 0) controller.enqueue(await readRange(range, at, length))
        at += length
        if (at < range.size) return
        controller.close()
        controller.byobRequest?.respond(0)
      },
    })
  },
  slice(from = 0, to = Infinity, type = ''): Blob {
    const whole = rangeOf(this)
    const start = clamp(from, whole.size)
    const size = Math.max(clamp(to, whole.size) - start, 0)
    const native = whole.native.size === whole.size ? whole.native.slice(start, start + size) : whole.native
    const slice = new Slice([native], { type })
    ranges.set(slice, { ...whole, start: whole.start + start, size, native })
    return slice
  },
}

class Slice extends Blob {}

class SpooledFile extends File implements DiskFile {
  get path(): string {
    return rangeOf(this).temp.path
  }

  async saveTo(destination: string | URL): Promise<void> {
    await rangeOf(this).temp.saveTo(toPath(destination))
  }
}

/** What `postMessage` and `structuredClone` call. Node has no public name for it. */
const CLONE = Object.getOwnPropertySymbols(Blob.prototype).find(
  ({ description }) => description === 'messaging_clone_symbol',
)

/**
 * Node refuses to clone its own file-backed Blob but not one that wraps it, and reading that in a worker aborts the
 * process. A plain file is copied into memory, since a hook must be able to clone it whatever its size.
 */
function clone(this: Blob): unknown {
  const { temp, start, size, isPlain } = rangeOf(this)
  if (!isPlain) {
    throw new UsageError(
      'FST_PARAM_NO_FILE',
      'An upload on disk cannot be cloned or posted to a worker; pass its path, or the result of arrayBuffer()',
    )
  }
  const parts = [readFileSync(temp.path).subarray(start, start + size)]
  const copy = this instanceof File ? new File(parts, this.name, this) : new Blob(parts, this)
  return Reflect.get(copy, CLONE as symbol).call(copy)
}

for (const { prototype } of [Slice, SpooledFile]) {
  Object.defineProperties(prototype, Object.getOwnPropertyDescriptors(READ_BY_PATH))
  if (CLONE !== undefined) Object.defineProperty(prototype, CLONE, { value: clone })
}

/** A web File over a temporary file that has been written and closed. */
export async function openDiskFile(
  temp: TempFile,
  size: number,
  name: string,
  type: string,
  isPlain = false,
): Promise<DiskFile> {
  const blob = await openAsBlob(temp.path)
  // A folder's Blob fails when it is read, which is better than one that silently holds part of the file.
  const native = blob.size === size ? blob : await openAsBlob(dirname(temp.path))
  const file = new SpooledFile([native], name, { type })
  ranges.set(file, { temp, start: 0, size, native, isPlain })
  return file
}
