import { dirname } from 'node:path'
import type { DeclarationCode } from '../../errors/declaration-error.js'
import { Failure, MISSING } from '../../i18n/failure.js'
import type { Member } from '../../param/declare/declaration.js'
import { ParamSet } from '../../param/declare/set.js'
import { ConfigError, demandOption, type Place, quote } from '../config-error.js'
import { describeFailure, isSameValue, readSent } from '../read-sent.js'
import { namesFiles, resolvePaths } from './named-file.js'
import { ConfigSource, type Given, type Reader, Unusable } from './source.js'

/** What one source holds for a parameter. */
export interface Layer extends Given {
  readonly source: Reader['kind']
  /** What the operator wrote, where `sent` is the content of the files that it names. */
  readonly written?: readonly unknown[]
  /** The value as its type reads it. The files that an overridden value names are not opened, so it has none. */
  readonly value?: unknown
}

/** The value that wins. */
export interface Setting extends Layer {
  /** The values of the earlier sources, the strongest first. */
  readonly overrode: readonly Layer[]
}

/** One line of the error that ends a start-up. */
export interface Fault {
  readonly message: string
  readonly code?: DeclarationCode
  readonly member?: Member | undefined
  readonly place?: Place | undefined
}

/** The fault in what an operator gave. It shows the value unless that is a secret, or came from `NAME_FILE`. */
export function faultIn({ member, origin, place, load, ...layer }: Layer, cause: string): Fault {
  const sent = layer.written ?? layer.sent
  const isShown = !member.declaration.secret && !load && sent.length === 1 && typeof sent[0] === 'string'
  return {
    message: `${origin}: ${cause}${isShown ? ` (got ${quote(sent[0] as string)})` : ''}`,
    member,
    place,
  }
}

/** Throws all faults as one error, so that an operator can mend them in one go. */
export function throwFaults(code: DeclarationCode, faults: readonly Fault[]): void {
  const [first] = faults
  if (first === undefined) return
  const message = faults.map((fault) => fault.message).join('\n')
  throw new ConfigError(first.code ?? code, message, first.place, first.member?.declaration.key)
}

/** Throws unless a call was given a set and sources. */
export function demandSources(owner: string, set: unknown, sources: readonly unknown[]): void {
  demandOption(set instanceof ParamSet, `${owner} takes a set from param.set first`)
  demandOption(
    sources.every((source) => source instanceof ConfigSource),
    `${owner} takes sources after the set: call fromFile, fromEnv or fromArgv`,
  )
}

/** The layer with the content of the files that it names. A path in a file starts at that file's folder. */
function opened(layer: Layer): Layer {
  const { member, sent, place, load } = layer
  if (load !== undefined) return { ...layer, sent: load(), written: sent }
  if (!namesFiles(member.declaration)) return layer
  const folder = place?.file === undefined ? '' : dirname(place.file)
  return { ...layer, sent: resolvePaths(member.declaration, sent, folder), written: sent }
}

/** The layer with its value, its fault, or nothing if it counts as not set. */
function readLayer(unread: Layer, isOverridden: boolean): Layer | Fault | undefined {
  const { member, origin, place } = unread
  // A file that is only there in production must not stop a run that names another.
  if (isOverridden && (unread.load !== undefined || namesFiles(member.declaration))) return unread
  try {
    const layer = opened(unread)
    const value = readSent(member.declaration, layer.sent)
    if (value === MISSING) return undefined
    return value instanceof Failure
      ? faultIn(layer, describeFailure(member.declaration, value))
      : { ...layer, value }
  } catch (error) {
    if (!(error instanceof Unusable)) throw error
    return { message: `${origin}: ${error.message}`, member, place }
  }
}

function differ(a: Layer, b: Layer): boolean {
  const { declaration } = a.member
  if (declaration.type.upload) return String(a.written) !== String(b.written)
  return 'value' in a && 'value' in b && !isSameValue(declaration, a.value, b.value)
}

function readAll(
  all: readonly Layer[],
  later: ReadonlyMap<Member, Setting>,
  faults: Fault[],
): Iterable<Layer> {
  const layers = new Map<Member, Layer>()
  for (const unread of all) {
    const { member } = unread
    const layer = readLayer(unread, later.has(member))
    const earlier = layers.get(member)
    if (layer === undefined) continue
    if ('message' in layer) faults.push(layer)
    else if (earlier === undefined) layers.set(member, layer)
    else if (differ(earlier, layer))
      faults.push(
        faultIn(layer, `${earlier.origin} sets ${member.declaration.key} to another value; keep one`),
      )
  }
  return layers.values()
}

/** Each parameter's value in the last source that has one, and what is wrong in any of the sources. */
export function gather(
  members: readonly Member[],
  sources: readonly ConfigSource[],
): { settings: Map<Member, Setting>; faults: Fault[] } {
  const found = sources.map(({ reader, onUnused, others }) => {
    const { given, unused } = reader.read(members, others)
    const faults: Fault[] = []
    for (const { place, ...key } of unused) {
      if (onUnused === 'throw') faults.push({ message: key.message, code: 'FST_PARAM_UNUSED_KEY', place })
      else if (onUnused === 'warn') process.emitWarning(key.message, { code: 'FST_PARAM_UNUSED_KEY' })
      else if (onUnused !== 'ignore') onUnused(key)
    }
    return { layers: given.map((one) => ({ ...one, source: reader.kind })), faults }
  })
  const settings = new Map<Member, Setting>()
  for (const { layers, faults } of found.toReversed()) {
    for (const layer of readAll(layers, settings, faults)) {
      const winner = settings.get(layer.member)
      settings.set(
        layer.member,
        winner ? { ...winner, overrode: [...winner.overrode, layer] } : { ...layer, overrode: [] },
      )
    }
  }
  return { settings, faults: found.flatMap(({ faults }) => faults) }
}
