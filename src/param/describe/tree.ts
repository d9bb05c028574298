import { itemOf } from '../declare/bind-checkers.js'
import { type Declaration, declarationsIn, type SetModel } from '../declare/declaration.js'
import { holdsSecret } from '../declare/secrets.js'
import { keyIndexOf } from '../intake/key-index.js'
import { entryStep, firstStep, nestedKey, relativeKey } from '../intake/key-path.js'

/** Every declaration of a set, at any depth and in every branch. */
export function allDeclarations(set: SetModel): Declaration[] {
  return [...new Set(set.members.flatMap((member) => declarationsIn(member.declaration)))]
}

/** A set and all sets that are nested in it, at any depth and in every branch. */
export function allSets(set: SetModel): SetModel[] {
  const nested = allDeclarations(set).flatMap(({ type: { structure } }) =>
    structure && 'set' in structure ? structure.set : [],
  )
  return [set, ...nested]
}

/** The plain sets that a set may turn out to be: itself, or the branches of a variant. */
export function branchesOf(set: SetModel): SetModel[] {
  return set.tag?.branches === undefined ? [set] : [...set.tag.branches.values()].flatMap(branchesOf)
}

/** A declaration, with the steps of a key that lead on into it. */
type Lead = readonly [declaration: Declaration, rest: string]

function leadsInto(set: SetModel, key: string, isNested: boolean): Lead[] {
  return branchesOf(set).flatMap((branch) => {
    const keyIndex = keyIndexOf(branch)
    const found = keyIndex.locate(key, 'query', isNested)
    if (found === undefined) return []
    const members = [found.member, ...(keyIndex.twins?.get(found.member) ?? [])]
    return members.map(({ declaration }): Lead => [declaration, key.slice(found.end)])
  })
}

/** Whether a key has come to the declaration that it feeds. */
function isEnd([{ type }, rest]: Lead): boolean {
  return type.structure === undefined || rest === ''
}

/** These leads and all that they lead on to, the outer ones first. */
function followed(leads: Lead[]): Lead[] {
  // In a tree, branches that share a key would double the work at each step.
  const seen = new Map<Declaration, Set<number>>()
  for (const [declaration, rest] of leads) {
    const { structure } = declaration.type
    if (structure === undefined || rest === '') continue
    const lengths = seen.get(declaration) ?? new Set()
    if (lengths.has(rest.length)) continue
    seen.set(declaration, lengths.add(rest.length))
    if (declaration.list !== undefined) leads.push([itemOf(declaration), firstStep(rest)?.rest ?? ''])
    else if ('set' in structure) leads.push(...leadsInto(structure.set, relativeKey(rest), true))
    else leads.push([structure.value, entryStep(rest, structure.value)?.rest ?? ''])
  }
  return leads
}

/** The declarations that a key of a query or form can feed, whatever their sources. Variants can give several. */
export function declarationsAt(set: SetModel, key: string, isNested = false): Declaration[] {
  return followed(leadsInto(set, key, isNested))
    .filter(isEnd)
    .map(([declaration]) => declaration)
}

/** All leads of a top-level key. One that no parameter has may be a member of an object that OpenAPI spreads. */
function allLeads(set: SetModel, key: string): Lead[] {
  const own = leadsInto(set, key, false)
  if (own.length > 0) return followed(own)
  const claimants = keyIndexOf(set).claimants.filter(({ declaration }) => declaration.notation?.claims?.(key))
  return followed(claimants.map(({ declaration }) => [declaration, nestedKey('', key)]))
}

/** Whether the value of a decoded key may be a secret, or hold one. */
export function isSecretKey(set: SetModel, key: string): boolean {
  // A key that leads nowhere inside a parameter with secrets is likely a slip for the key of one.
  const found = allLeads(set, key).filter(isEnd)
  const [stem = ''] = key.split(/[[.]/, 1)
  return (found.length > 0 ? found.map(([one]) => one) : declarationsAt(set, stem)).some(holdsSecret)
}

/** What stands before the name of an entry in a secret record or map; nothing if a decoded key has no such name. */
export function beforeSecretName(set: SetModel, key: string): string | undefined {
  const [, rest] =
    allLeads(set, key).find(
      ([{ secret, list, type }, steps]) =>
        secret && steps !== '' && list === undefined && (type.structure?.kind ?? 'record') === 'record',
    ) ?? []
  return rest && key.slice(0, -rest.length)
}

/** Whether a file that is sent for a declaration is read as text, so that its bytes must be in memory. */
export function needsContent({ type }: Declaration): boolean {
  return type.structure !== undefined || (type.readUpload !== undefined && type.kind !== 'file')
}
