import type { Translator } from '../../i18n/translator.js'
import { itemOf } from '../../param/declare/bind-checkers.js'
import { type Declaration, type Source, toMember } from '../../param/declare/declaration.js'
import { newParam } from '../../param/declare/new-param.js'
import { mayStayBlank } from '../inputs/input.js'
import type { Chapter } from '../model/chapter.js'
import type { HelpBranch, HelpParam, HelpSet } from '../model/document.js'
import type { Endpoint, Segment } from '../model/endpoint.js'
import {
  type Anchor,
  type Listed,
  type Listing,
  placeOf,
  segmentOf,
  takesBrackets,
} from '../model/listing.js'
import { describeParam } from '../model/param.js'

/** A parameter, a row or an entry, as the try-it form sends it. */
export interface Field {
  /** Unique in the page, and the start of the id of all that is inside it. */
  readonly id: string
  readonly role: 'top' | 'member' | 'row' | 'entry'
  readonly param: HelpParam
  readonly declaration: Declaration
  /** The one source that the form uses. */
  readonly source: Source
  /** The path segment that it fills, if that is its source. */
  readonly segment: Segment | undefined
  /** Whether it is inside something that need not be sent. */
  readonly mayBeLeftOut: boolean
  /** The fields of an object. */
  readonly members?: readonly Field[] | undefined
  /** What a tree knows these fields by, if it has them again further in. */
  readonly anchor?: Anchor | undefined
  /** The object whose fields it gets when they are asked for, since a tree has no end. */
  readonly repeats?: Anchor | undefined
  /** The pattern for each row of a list or entry of a record. */
  readonly item?: Field | undefined
  readonly branches?: readonly FieldBranch[] | undefined
}

/** A branch of a variant with its fields. */
export interface FieldBranch {
  readonly branch: HelpBranch
  readonly members: readonly Field[]
}

/** What a field takes over from its surroundings. Only a nested field is given its source. */
type Setting = Pick<Field, 'id' | 'role' | 'mayBeLeftOut'> & { endpoint: Endpoint; source?: Source }

function membersOf({ params }: Listing, set: HelpSet, setting: Setting): Field[] {
  return params.map((listed, at) =>
    fieldOf(listed, set.params[at] as HelpParam, { ...setting, id: `${setting.id}-${at}` }),
  )
}

function rowOf(listed: Listed, param: HelpParam, setting: Setting): Field {
  const { list: _, default: _fallback, nullable: _nullable, nullableItems, ...rest } = param
  const member = { ...listed.member, declaration: itemOf(listed.member.declaration) }
  const row = { ...rest, required: true, ...(nullableItems && { nullable: nullableItems }) }
  return fieldOf({ ...listed, member }, row, { ...setting, role: 'row' })
}

function fieldOf(listed: Listed, param: HelpParam, setting: Setting): Field {
  const { id, role, mayBeLeftOut, endpoint, source = placeOf(endpoint, listed) } = setting
  const { declaration } = listed.member
  const key = role === 'top' ? segmentOf(endpoint, listed) : undefined
  const segment = segmentsOf(endpoint).find((one) => one.key === key)
  const field = { id, role, param, declaration, source, segment, mayBeLeftOut }
  const inside = { ...setting, source, mayBeLeftOut: mayBeLeftOut || mayStayBlank(declaration) }
  const item = { ...inside, id: `${id}-item` }
  const { object, entry, anchor, repeats, branches } = listed
  if (listed.item && param.item) {
    const inner = { ...param.item, ...(param.nullableItems && { nullable: param.nullableItems }) }
    return { ...field, item: fieldOf(listed.item, inner, { ...item, role: 'row' }) }
  }
  // Lines of text could not tell a null item from an empty one, so such a list has rows too.
  const hasRows = object ?? repeats ?? entry ?? (declaration.nullableItems && takesBrackets(source))
  if (declaration.list !== undefined && hasRows) return { ...field, item: rowOf(listed, param, item) }
  if (entry && param.entry)
    return { ...field, item: fieldOf(entry, { ...param.entry, required: true }, { ...item, role: 'entry' }) }
  if (repeats) return { ...field, repeats, members: [] }
  if (object && param.object)
    return { ...field, anchor, members: membersOf(object, param.object, { ...inside, role: 'member' }) }
  return {
    ...field,
    branches: branches?.map((listing, at) => {
      const branch = param.branches?.[at] as HelpBranch
      return {
        branch,
        members: membersOf(listing, branch, { ...setting, id: `${id}-${at}`, mayBeLeftOut: true }),
      }
    }),
  }
}

function segmentsOf({ path }: Endpoint): Segment[] {
  return path.filter((part) => typeof part !== 'string')
}

/** Whether a listing has a parameter for a segment, whichever branch is chosen. */
function describes(listing: Listing, segment: Segment, endpoint: Endpoint): boolean {
  return listing.params.some(
    (listed) =>
      segmentOf(endpoint, listed) === segment.key ||
      listed.branches?.every((branch) => describes(branch, segment, endpoint)),
  )
}

/** A stand-in for a segment that no listed parameter describes, without which there is no URL to try. */
function standIn({ key, optional }: Segment): Listed {
  const { declaration } = optional ? newParam(key).optional() : newParam(key)
  return { member: toMember(key, declaration, 0), sources: ['path'], checks: [] }
}

/** The top-level fields of a route's form. */
export function fieldsOf({ id, endpoint, listing, route }: Chapter, translator: Translator): Field[] {
  const standIns = segmentsOf(endpoint)
    .filter((segment) => !describes(listing, segment, endpoint))
    .map(standIn)
  return membersOf(
    { ...listing, params: [...standIns, ...listing.params] },
    { params: [...standIns.map((listed) => describeParam(listed, [], translator)), ...route.params] },
    { id: `${id}-`, role: 'top', mayBeLeftOut: false, endpoint },
  )
}
