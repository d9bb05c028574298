import type { Limits } from '../limits/limits.js'
import type { Pacer } from '../limits/steps.js'
import type { Declaration } from '../param/declare/declaration.js'
import { needsContent } from '../param/describe/tree.js'
import { prepareUpload } from '../types/upload/reader.js'
import type { Upload } from '../wire/entry.js'

const BYTES_PER_STEP = 2 ** 20

/** A Blob in memory copies its whole content twice in one `arrayBuffer()`, and gives other requests no turn. */
async function bytesOf(file: Blob, pacer: Pacer): Promise<Uint8Array> {
  const bytes = new Uint8Array(file.size)
  for (let at = 0; at < bytes.length; at += BYTES_PER_STEP) {
    const piece = file.slice(at, Math.min(at + BYTES_PER_STEP, bytes.length))
    bytes.set(new Uint8Array(await piece.arrayBuffer()), at)
    if (pacer.isDue) await pacer.pause()
  }
  return bytes
}

/** Reads, decodes and parses a file for the parameters that take its content, with pauses. The check, in which a type cannot pause, then finds the work done. */
export async function readAhead(
  upload: Upload,
  declarations: readonly Declaration[],
  limits: Limits,
  pacer: Pacer,
): Promise<void> {
  for (const { type } of declarations.filter(needsContent)) {
    upload.bytes ??= await bytesOf(upload.file, pacer)
    await pacer.run(upload.decode())
    await pacer.run(prepareUpload(type, upload, limits))
  }
}
