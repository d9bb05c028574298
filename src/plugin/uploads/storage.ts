import type { FastifyInstance } from 'fastify'
import { DeclarationError } from '../../errors/declaration-error.js'
import type { Limits } from '../../limits/limits.js'
import type { Declaration } from '../../param/declare/declaration.js'
import { allDeclarations } from '../../param/describe/tree.js'
import { formatSize } from '../../types/numbers/size.js'
import { MemoryBudget } from '../../uploads/budget.js'
import { UploadDirectory } from '../../uploads/disk/directory.js'
import { declaredBound, readsFiles } from '../../uploads/file-plan.js'
import type { Storage } from '../../uploads/spool.js'
import type { ArgsRoute } from '../routes/route.js'
import { UploadReader } from './reader.js'

/** The warning for a size bound that a route's limits make unreachable. */
function conflictOf(declaration: Declaration, limits: Limits): string | undefined {
  const max = declaredBound(declaration)?.max ?? 0
  const stated = (bytes: number): string => `${formatSize(bytes)} (${bytes} bytes)`
  const lower = (['fileSize', 'totalFileSize'] as const)
    .filter((name) => max > limits[name])
    .map((name) => `limits.${name} is ${stated(limits[name])}`)
  if (lower.length === 0) return undefined
  return (
    `the parameter "${declaration.key}" allows files of ${stated(max)}, but ${lower.join(' and ')}, ` +
    "so a larger file gets 413. Raise the route's config.param.limits, or lower the bound"
  )
}

/** The upload folder and the memory budget of one registration of the plugin. */
export class Uploads implements Storage {
  readonly directory: UploadDirectory
  readonly budget: MemoryBudget
  #hasWarned = false
  #takesFiles = false

  constructor(app: FastifyInstance, directory: string | undefined, limits: Limits) {
    this.directory = new UploadDirectory(directory, (err, message) =>
      app.log.warn({ err }, `fastify-param: ${message}`),
    )
    this.budget = new MemoryBudget(limits.uploadMemory)
    app.addHook('onReady', async () => {
      if (this.#takesFiles) await this.directory.open()
    })
    app.addHook('onClose', () => this.directory.close())
  }

  onUnwritable(error: unknown): void {
    if (!this.#hasWarned)
      this.directory.warn(error, 'uploadDirectory cannot be written, so plain files stay in memory')
    this.#hasWarned = true
  }

  /** The reader of a route's files. It logs the route's start-up warnings. */
  forRoute(route: ArgsRoute, limits: Limits): UploadReader {
    const { label } = route.shape
    if (limits.uploadMemory !== this.budget.size) {
      const cause = `${label}: limits.uploadMemory is shared by all routes; set it in the plugin's options`
      throw new DeclarationError('FST_PARAM_BAD_ROUTE', undefined, cause)
    }
    for (const declaration of new Set(allDeclarations(route.compiled).filter(readsFiles))) {
      this.#takesFiles = true
      const conflict = conflictOf(declaration, limits)
      if (conflict !== undefined) route.instance.log.warn(`fastify-param: ${label}: ${conflict}`)
    }
    return new UploadReader(route, limits, this)
  }
}
