import { itemOf } from '../declare/bind-checkers.js'
import { type Declaration, declarationsIn, type SetModel } from '../declare/declaration.js'
import { holdsSecret } from '../declare/secrets.js'
import { keyIndexOf } from '../intake/key-index.js'
import { entryStep, firstStep, relativeKey } from '../intake/key-path.js'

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

/** The declarations that a key of a query or form can feed, whatever their sources. Variants can give several. */
export function declarationsAt(set: SetModel, key: string, isNested = false): Declaration[] {
  const found: Declaration[] = []
  const leads = leadsInto(set, key, isNested)
  // In a tree, branches that share a key would double the work at each step.
  const followed = new Map<Declaration, Set<number>>()
  for (const [declaration, rest] of leads) {
    const { structure } = declaration.type
    if (structure === undefined || rest === '') {
      found.push(declaration)
      continue
    }
    const lengths = followed.get(declaration) ?? new Set()
    if (lengths.has(rest.length)) continue
    followed.set(declaration, lengths.add(rest.length))
    if (declaration.list !== undefined) leads.push([itemOf(declaration), firstStep(rest)?.rest ?? ''])
    else if ('set' in structure) leads.push(...leadsInto(structure.set, relativeKey(rest), true))
    else leads.push([structure.value, entryStep(rest, structure.value)?.rest ?? ''])
  }
  return found
}

/** Whether the value of a decoded key may be a secret, or hold one. */
export function isSecretKey(set: SetModel, key: string): boolean {
  // A key that leads nowhere inside a parameter with secrets is likely a slip for the key of one.
  const found = declarationsAt(set, key)
  const [stem = ''] = key.split(/[[.]/, 1)
  return (found.length > 0 ? found : declarationsAt(set, stem)).some(holdsSecret)
}

/** Whether a file that is sent for a declaration is read as text, so that its bytes must be in memory. */
export function needsContent({ type }: Declaration): boolean {
  return type.structure !== undefined || (type.readUpload !== undefined && type.kind !== 'file')
}
