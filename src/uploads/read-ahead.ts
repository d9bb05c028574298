import type { Limits } from '../limits/limits.js'
import type { Pacer } from '../limits/steps.js'
import type { Declaration } from '../param/declare/declaration.js'
import { needsContent } from '../param/describe/tree.js'
import { prepareUpload } from '../types/upload/reader.js'
import type { Upload } from '../wire/entry.js'

/** Reads, decodes and parses a file for the parameters that take its content, with pauses. The check, which cannot pause, then finds the work done. */
export async function readAhead(
  upload: Upload,
  declarations: readonly Declaration[],
  limits: Limits,
  pacer: Pacer,
): Promise<void> {
  for (const { type } of declarations.filter(needsContent)) {
    upload.bytes ??= new Uint8Array(await upload.file.arrayBuffer())
    await pacer.run(upload.decode())
    await pacer.run(prepareUpload(type, upload, limits))
  }
}
