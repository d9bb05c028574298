import type { FastifyReply, FastifyRequest } from 'fastify'
import type { Limits } from '../../limits/limits.js'
import type { Problem } from '../../param/report/report.js'
import { Content } from '../../uploads/content.js'
import { codeOf } from '../../uploads/disk/temp-file.js'
import { FileReceiver } from '../../uploads/receiver.js'
import { Spool, type Storage } from '../../uploads/spool.js'
import { WireFault } from '../../wire/fault.js'
import { CUT_SHORT } from '../body/stream.js'
import { onAnswer, onRequestEnd } from './request-end.js'

/** Stands in for an error of the file system, whose message holds our paths and must not reach the client. */
class StorageFault extends Error {
  override readonly name = 'StorageFault'
  readonly code = 'FST_PARAM_UPLOAD_FAILED'
  readonly statusCode: number

  constructor(cause: unknown) {
    super('The upload could not be stored', { cause })
    this.statusCode = ['ENOSPC', 'EDQUOT'].includes(codeOf(cause) as string) ? 507 : 500
  }
}

/** How long a handler whose client has left keeps its share of memory. It may never answer, so this is bounded. */
const ORPHAN_MS = 10_000

const UNLOADED: unique symbol = Symbol('fastify-param.unloaded')

interface UploadRequest extends FastifyRequest {
  [UNLOADED]?: RequestFiles | undefined
}

/** A value of `request.body` with the files that are now in memory in place of those that waited on disk. */
function withLoaded(value: unknown, loaded: ReadonlyMap<unknown, File>): unknown {
  if (!Array.isArray(value)) return loaded.get(value) ?? value
  return value.some((item) => loaded.has(item)) ? value.map((item) => loaded.get(item) ?? item) : value
}

/** Puts the loaded files into `request.body`. The app's parser may have made that a Buffer or a list, with a key for each item. */
function updateBody(request: FastifyRequest, loaded: ReadonlyMap<unknown, File>): void {
  const body = withLoaded(request.body, loaded)
  if (body !== request.body) request.body = body
  else if (typeof body === 'object' && body !== null && !Array.isArray(body) && !ArrayBuffer.isView(body))
    for (const [key, value] of Object.entries(body)) Reflect.set(body, key, withLoaded(value, loaded))
}

/** Ties a request's files to its life: they are loaded for its check, and removed at its end. */
export class RequestFiles {
  readonly receiver: FileReceiver
  /** Aborts when the request is over. */
  readonly signal: AbortSignal
  readonly #request: UploadRequest
  readonly #spool: Spool
  readonly #toProblem: (fault: WireFault) => Problem
  #isLoaded = false

  /** `length` is that of the body, or Infinity if it was not announced. */
  constructor(
    request: FastifyRequest,
    reply: FastifyReply,
    storage: Storage,
    limits: Limits,
    length: number,
    toProblem: (fault: WireFault) => Problem,
  ) {
    const ended = new AbortController()
    const spool = new Spool(storage, limits, Math.min(length, limits.totalFileSize), ended.signal)
    this.signal = ended.signal
    this.receiver = new FileReceiver(spool, limits)
    this.#request = request
    this.#spool = spool
    this.#toProblem = toProblem
    let isAnswered = false
    let orphan: NodeJS.Timeout | undefined
    const release = (): void => {
      clearTimeout(orphan)
      spool.releaseMemory()
    }
    onAnswer(reply, () => {
      isAnswered = true
      release()
    })
    onRequestEnd(request, reply, () => {
      ended.abort(CUT_SHORT)
      void spool.remove()
      if (isAnswered || reply.sent || !this.#isLoaded) release()
      else orphan = setTimeout(release, ORPHAN_MS).unref()
    })
  }

  /** Room for more bytes, which are kept as a plain file's are while it arrives. */
  newContent(): Content {
    return new Content(this.#spool, true)
  }

  /** The body has been read. */
  received(): void {
    if (this.receiver.hasPlain) this.#request[UNLOADED] = this
  }

  /** Brings the plain files into memory. It gives the refusal if there is no room for them. */
  async load(): Promise<Problem | undefined> {
    const request = this.#request
    request[UNLOADED] = undefined
    try {
      updateBody(request, await this.receiver.load())
      this.#isLoaded = true
      return undefined
    } catch (error) {
      return this.fail(error)
    }
  }

  /** Lets go of all files. It gives the refusal for a client's fault, and rejects for one of the server's. */
  async fail(error: unknown): Promise<Problem> {
    const fault = error instanceof WireFault ? error : this.signal.aborted ? CUT_SHORT : undefined
    await this.#spool.remove()
    this.#spool.releaseMemory()
    if (fault !== undefined) return this.#toProblem(fault)
    // An app's own error handler may log nothing.
    this.#request.log.error({ err: error }, 'fastify-param: an upload could not be stored')
    throw new StorageFault(error)
  }
}

/** Starts to load a request's plain files, if it has any. The check must wait for it, and refuse with the problem that it may give. */
export function loadUploads(request: FastifyRequest): Promise<Problem | undefined> | undefined {
  return (request as UploadRequest)[UNLOADED]?.load()
}
