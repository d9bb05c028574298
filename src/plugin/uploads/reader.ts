import type { Buffer } from 'node:buffer'
import type { Readable } from 'node:stream'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { Limits } from '../../limits/limits.js'
import { Pacer } from '../../limits/steps.js'
import { type Declaration, toMember } from '../../param/declare/declaration.js'
import { allDeclarations, declarationsAt } from '../../param/describe/tree.js'
import { nestedKey } from '../../param/intake/key-path.js'
import { placeOf, problemsAt } from '../../param/report/place.js'
import { faultProblem, type Problem } from '../../param/report/report.js'
import { type FilePlan, planFile } from '../../uploads/file-plan.js'
import { FRAMING, MultipartForm } from '../../uploads/multipart-form.js'
import { uploadProblem } from '../../uploads/problem.js'
import type { FileReceiver } from '../../uploads/receiver.js'
import type { Storage } from '../../uploads/spool.js'
import type { BodyType } from '../../wire/body.js'
import { decodeUtf8 } from '../../wire/charset.js'
import type { Entry } from '../../wire/entry.js'
import { overLimit, WireFault } from '../../wire/fault.js'
import { readFileHeaders } from '../../wire/multipart/part-headers.js'
import { chunksOf } from '../body/stream.js'
import type { ArgsRoute } from '../routes/route.js'
import { RequestFiles } from './request-files.js'

/** A body that is about to be read. */
export interface IncomingBody {
  readonly request: FastifyRequest
  readonly reply: FastifyReply
  readonly stream: Readable
  /** Asks for a copy of the bytes as they were sent, which lasts until the reply ends. */
  readonly onCopy: ((body: Blob) => void) | undefined
}

/** What a body's chunks are written to. */
interface Sink {
  write(chunk: Buffer): Promise<void>
  end(): Promise<Entry[]>
}

/** The length of a body, or Infinity if it is not announced. A compressed one may turn out to have any. */
function lengthOf({ headers }: FastifyRequest): number {
  return (headers['content-encoding'] === undefined && Number(headers['content-length'])) || Infinity
}

/** Reads the bodies of one route that may hold files. It gives the entries or a refusal, and rejects if the disk fails. */
export class UploadReader {
  readonly #route: ArgsRoute
  readonly #limits: Limits
  readonly #storage: Storage
  #anyPlan: FilePlan | undefined = undefined

  constructor(route: ArgsRoute, limits: Limits, storage: Storage) {
    this.#route = route
    this.#limits = limits
    this.#storage = storage
  }

  /** Reads a multipart form. `bodyLimit` bounds its fields together. */
  async readMultipart(body: IncomingBody, type: BodyType, bodyLimit: number): Promise<Entry[] | Problem> {
    const limits = this.#limits
    const keys: string[] = []
    const toProblem = (fault: WireFault): Problem => uploadProblem(fault, this.#route.compiled, keys)
    if (Number(body.request.headers['content-length']) > limits.totalFileSize + bodyLimit + FRAMING)
      return toProblem(overLimit('totalFileSize', limits.totalFileSize, 413))
    const planAt = (key: string | undefined): FilePlan => {
      keys.push(key ?? '')
      return this.#planAt(key)
    }
    const start = (files: FileReceiver, pacer: Pacer): Sink =>
      new MultipartForm({ type, limits, bodyLimit, files, pacer, planAt })
    return this.#read(body, start, toProblem)
  }

  /** Reads the whole body as the file of one parameter, and gives its one entry. */
  async readRaw(body: IncomingBody, declaration: Declaration): Promise<Entry[] | Problem> {
    const { key } = declaration
    const { headers } = body.request
    const { fileSize } = this.#limits
    const member = toMember(key, declaration, 0)
    const toProblem = (fault: WireFault): Problem =>
      fault.param === ''
        ? faultProblem(fault, 'body')
        : (problemsAt(placeOf(undefined, member, 'body'), fault.failure)[0] as Problem)
    const plan = planFile([declaration])
    const { bound } = plan
    const length = lengthOf(body.request)
    if (length > fileSize && length < Infinity) {
      const isBoundFirst = bound !== undefined && bound.max <= fileSize
      return toProblem(
        isBoundFirst ? new WireFault(bound.failure, key) : overLimit('fileSize', fileSize, 413, key),
      )
    }
    const start = (files: FileReceiver): Sink => {
      const file = files.open(
        key,
        readFileHeaders(headers['content-disposition'], headers['content-type']),
        plan,
      )
      return {
        write: (chunk) => files.write(file, chunk),
        async end() {
          await files.close(file)
          return [[key, await files.toValue(file, decodeUtf8)]]
        },
      }
    }
    return this.#read(body, start, toProblem)
  }

  #planAt(key: string | undefined): FilePlan {
    const { compiled, wholeBody, readsForm } = this.#route
    if (key !== undefined) {
      // The parts of a body that is one parameter are its members. Only a variant can have both readings.
      const asMember = wholeBody === undefined ? [] : declarationsAt(compiled, nestedKey(wholeBody.key, key))
      return planFile(readsForm ? [...declarationsAt(compiled, key), ...asMember] : asMember)
    }
    this.#anyPlan ??= { ...planFile(allDeclarations(compiled)), bound: undefined, holdsFields: false }
    return this.#anyPlan
  }

  async #read(
    { request, reply, stream, onCopy }: IncomingBody,
    start: (files: FileReceiver, pacer: Pacer) => Sink,
    toProblem: (fault: WireFault) => Problem,
  ): Promise<Entry[] | Problem> {
    const length = lengthOf(request)
    const files = new RequestFiles(request, reply, this.#storage, this.#limits, length, toProblem)
    const { receiver, signal } = files
    try {
      const sink = start(receiver, new Pacer(signal))
      const copy = onCopy && files.newContent()
      let received = 0
      for await (const chunk of chunksOf(request, stream, signal)) {
        await sink.write(chunk)
        if (copy) await copy.write(chunk)
        received += chunk.length
        // Where all has come, or the handler is to see the errors, the check lists this one with the others.
        if (receiver.oversize && received < length && !this.#route.options.attachValidation)
          throw receiver.oversize
      }
      const entries = await sink.end()
      if (copy) {
        await copy.close()
        onCopy(await copy.toFile('', ''))
      }
      files.received()
      return entries
    } catch (error) {
      return files.fail(error)
    }
  }
}
