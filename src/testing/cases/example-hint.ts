import { isAbsent } from './requests/payload.js'
import type { RequestBuilder } from './requests/request-builder.js'
import type { Candidate } from './values/candidates.js'
import type { ValueFinder } from './values/value-finder.js'

const isFile = ({ member }: ValueFinder): boolean => Boolean(member.declaration.type.upload)
const asProperty = (name: string): string => (/^[a-z_$][\w$]*$/i.test(name) ? name : JSON.stringify(name))

/** The `withExample` call that would give a set a valid request, or `undefined` if none can. */
export function exampleHint({ finders, base, branch }: RequestBuilder): string | undefined {
  const sent = ({ member }: ValueFinder): Candidate => base[member.index] as Candidate
  const obstacles = finders.filter((finder) => sent(finder).kind !== 'accepted')
  if (obstacles.some(({ channels }) => channels.length === 0)) return undefined
  // A set's example cannot hold a file.
  if (obstacles.length > 0 && obstacles.every(isFile)) return undefined
  const properties = finders
    .filter((finder) => !isFile(finder))
    .filter((finder) => finder.member.declaration.presence === 'required' || !isAbsent(sent(finder).payload))
    .map(({ member: { name } }) => {
      const tag = branch.tags.get(name)
      return `${asProperty(name)}: ${typeof tag === 'string' ? JSON.stringify(tag) : String(tag ?? '…')}`
    })
  return `.withExample({ ${properties.join(', ') || '…'} })`
}
