import type { SetModel } from '../../param/declare/declaration.js'
import { dotted, hasSecretName } from '../sources/path.js'
import type { ConfigSource, Findings } from '../sources/source.js'
import type { Fault } from './fault.js'
import type { Layer } from './layer.js'
import { Merger, type Setting } from './merger.js'

/** What the sources together give each parameter of a set, and what is wrong in any of them. */
export function gather(
  set: SetModel,
  sources: readonly ConfigSource[],
  isForClients: boolean,
): { settings: Setting[]; faults: Fault[] } {
  const findings = sources.map(({ reader, others }) => reader.read(set, others))
  const faults: [rank: number, fault: Fault][] = []
  const reported = new Set<string>()
  const reportUnused = (rank: number, { place, ...unused }: Findings['unused'][number]): void => {
    const { onUnused } = sources[rank] as ConfigSource
    const { key, message } = unused
    if (findings[rank]?.isShared?.(key) || reported.size === reported.add(`${rank} ${key}`).size) return
    if (onUnused === 'throw') faults.push([rank, { message, code: 'FST_PARAM_UNUSED_KEY', place }])
    else if (onUnused === 'warn') process.emitWarning(message, { code: 'FST_PARAM_UNUSED_KEY' })
    else if (onUnused !== 'ignore') onUnused(unused)
  }
  const layers = findings.flatMap(({ given, unused }, rank): Layer[] => {
    for (const one of unused) reportUnused(rank, one)
    const source = (sources[rank] as ConfigSource).reader.kind
    return given.map((one) => ({ ...one, source, rank }))
  })
  const merger = new Merger(
    {
      fault: ({ rank }, fault) => faults.push([rank, fault]),
      unchosen({ rank, key, origin, place, path }, reason) {
        const shown = hasSecretName(path) ? dotted(path) : key
        const message = `${origin === key ? '' : `${origin}: `}"${shown}" is unused, since ${reason}`
        reportUnused(rank, { key, suggestion: undefined, message, place })
      },
    },
    isForClients,
  )
  const settings = merger.members(set, [], layers)
  return { settings, faults: faults.sort(([a], [b]) => a - b).map(([, fault]) => fault) }
}
