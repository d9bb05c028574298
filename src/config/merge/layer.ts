import { dirname } from 'node:path'
import { Failure, MISSING } from '../../i18n/failure.js'
import type { Declaration } from '../../param/declare/declaration.js'
import { holdsSecret } from '../../param/declare/secrets.js'
import { ConfigError, quote } from '../config-error.js'
import { describeFailure, isSameValue, readSent } from '../read-sent.js'
import { namesFiles, resolvePaths } from '../sources/named-file.js'
import { asPlain, declaredAt, dotted } from '../sources/path.js'
import { type Given, type Reader, Unusable } from '../sources/source.js'
import type { Fault } from './fault.js'

/** What one source holds for a setting. The default of a nested parameter is a source too, the weakest. */
export interface Layer extends Given {
  readonly source: Reader['kind'] | 'default'
  /** The source's position in the call; a higher one wins. */
  readonly rank: number
}

/** A layer as its type reads it. */
export interface Reading extends Layer {
  /** What the operator wrote. It is empty for a `NAME_FILE` that was not opened. */
  readonly written: readonly unknown[]
  /** What the set is given: the same, but with paths resolved. */
  readonly values: readonly unknown[]
  /** Absent if the layer names files that were not opened, since a later source overrode it. */
  readonly value?: unknown
}

/** The fault in what an operator gave. It shows the value unless that is a secret, or came from `NAME_FILE`. */
export function faultIn({ path, origin, place, isFromFile, written }: Reading, cause: string): Fault {
  const [text] = written
  const isShown =
    !holdsSecret(declaredAt(path)) && !isFromFile && written.length === 1 && typeof text === 'string'
  return {
    message: `${origin && `${origin}: `}${cause}${isShown ? ` (got ${quote(text)})` : ''}`,
    path,
    place,
  }
}

function readWritten(layer: Layer, declaration: Declaration, isOverridden: boolean): Reading {
  // A file that is only there in production must not stop a run that names another.
  if (isOverridden && layer.isFromFile) return { ...layer, written: [], values: [] }
  const written = layer.sent()
  if (isOverridden && namesFiles(declaration)) return { ...layer, written, values: [] }
  const folder = layer.place?.file === undefined ? '' : dirname(layer.place.file)
  const values = namesFiles(declaration) ? resolvePaths(declaration, written, folder) : written
  // Flags are laid over the default only once those of all sources are together.
  const value = readSent(
    declaration.type.overDefault ? { ...declaration, presence: 'optional', default: undefined } : declaration,
    values,
  )
  // A variable or an option has no null of its own, so the word stands for it where it is no value of the type.
  const isText = layer.variable !== undefined || !layer.place
  const isNull = declaration.nullable && value instanceof Failure && isText && written.join() === 'null'
  return isNull ? { ...layer, written, values: [null], value: null } : { ...layer, written, values, value }
}

/** The layer with its value, its fault, or nothing if it counts as not set. */
function readLayer(layer: Layer, isOverridden: boolean): Reading | Fault | undefined {
  const { path, origin, place } = layer
  try {
    const reading = readWritten(layer, asPlain(declaredAt(path)), isOverridden)
    const { value } = reading
    if (value === MISSING) return undefined
    return value instanceof Failure ? faultIn(reading, describeFailure(dotted(path), value)) : reading
  } catch (error) {
    // The error of a file has its own place, but that of JSON in a variable does not name the variable.
    if (!(error instanceof Unusable || (error instanceof ConfigError && error.line && !error.file)))
      throw error
    return { message: `${origin}: ${error.message}`, path, place }
  }
}

function differ(a: Reading, b: Reading): boolean {
  const declaration = asPlain(declaredAt(a.path))
  if (declaration.type.upload) return String(a.written) !== String(b.written)
  return 'value' in a && 'value' in b && !isSameValue(declaration, a.value, b.value)
}

/** The value that each source gives one setting, the strongest first. */
export function readLayers(
  layers: readonly Layer[],
  report: (layer: Layer, fault: Fault) => void,
): Reading[] {
  const readings: Reading[] = []
  for (const layer of layers.toSorted((a, b) => b.rank - a.rank)) {
    const reading = readLayer(layer, (readings[0]?.rank ?? -Infinity) > layer.rank)
    const rival = readings.at(-1)
    if (reading === undefined) continue
    if ('message' in reading) report(layer, reading)
    else if (rival?.rank !== layer.rank) readings.push(reading)
    else if (differ(rival, reading))
      report(layer, faultIn(reading, `${rival.origin} sets ${dotted(layer.path)} to another value; keep one`))
  }
  return withEarlierFlags(readings)
}

/** Flags that are laid over the default are laid over those of the earlier sources too. */
function withEarlierFlags(readings: Reading[]): Reading[] {
  const [winner, ...overridden] = readings
  if (winner === undefined) return readings
  const { type, list, default: declared } = declaredAt(winner.path)
  if (type.overDefault === undefined || list !== undefined || winner.value === null) return readings
  const value = [...overridden.map((one) => one.value), declared].reduce(
    (sent, earlier) => (earlier ? type.overDefault?.(sent, earlier) : sent),
    winner.value,
  )
  return [{ ...winner, value, values: [value] }, ...overridden]
}
