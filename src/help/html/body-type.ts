import type { Translator } from '../../i18n/translator.js'
import { takesAnyBytes } from '../../param/declare/sources.js'
import { type BodyTypeName, MEDIA_TYPES } from '../../wire/body-types.js'
import type { Chapter } from '../model/chapter.js'
import type { Endpoint } from '../model/endpoint.js'
import { besideEachOther, type Listed, placeOf } from '../model/listing.js'
import { word } from '../model/outline.js'
import { attributes, html, type Markup } from './markup.js'

/** One way to write the body. `raw` is a parameter's text or file as it is; without a media type, the file's own. */
interface Encoding {
  readonly as: 'json' | 'urlencoded' | 'multipart' | 'raw'
  readonly mediaType: string
}

const FOR_FLAT: readonly BodyTypeName[] = ['urlencoded', 'multipart', 'json', 'text']
const FOR_NESTED: readonly BodyTypeName[] = ['json', 'urlencoded', 'multipart', 'text']

function allowed({ bodyTypes }: Endpoint, liked: readonly BodyTypeName[]): Encoding[] {
  return liked
    .filter((name) => bodyTypes.includes(name))
    .map((name) => ({ as: name === 'text' ? 'json' : name, mediaType: MEDIA_TYPES[name] }))
}

function forWholeBody(endpoint: Endpoint, { member }: Listed): Encoding[] {
  const { type, list, nullable } = member.declaration
  const { takesAnyType, bodyTypes } = endpoint
  const asListed: Encoding[] = bodyTypes.map((name) => ({ as: 'raw', mediaType: MEDIA_TYPES[name] }))
  if (takesAnyBytes(member.declaration)) return takesAnyType ? [{ as: 'raw', mediaType: '' }] : asListed
  // Only an object has fields that a form could carry.
  if (type.structure !== undefined && type.structure.kind !== 'tuple' && list === undefined)
    return allowed(endpoint, FOR_NESTED)
  const asJson = allowed(endpoint, ['json'])
  if (list !== undefined || type.structure || nullable || type.name === 'json')
    return asJson.length > 0 ? asJson : asListed.map((encoding) => ({ ...encoding, as: 'json' }))
  const asText = takesAnyType || bodyTypes.includes('text')
  const both: Encoding[] = asText ? [{ as: 'raw', mediaType: MEDIA_TYPES.text }, ...asJson] : asJson
  return both.length > 0 ? both : asListed
}

/** The ways in which the route takes its body, the most fitting first. The reader chooses only where that matters. */
export function bodyTypeMarkup({ endpoint, listing }: Chapter, translator: Translator): Markup {
  if (!endpoint.hasBody) return html``
  const all = besideEachOther(listing)
  const whole = all.find(({ sources }) => sources[0] === 'body')
  const isNested = all.some((listed) => {
    const { type, nullable, nullableItems } = listed.member.declaration
    return (type.structure || nullable || nullableItems) && placeOf(endpoint, listed) === 'form'
  })
  const encodings = whole
    ? forWholeBody(endpoint, whole)
    : allowed(endpoint, isNested ? FOR_NESTED : FOR_FLAT)
  const hidden = encodings.length < 2 || !(whole || isNested)
  return html`<label class="body-type"${attributes({ hidden })}>${word(translator, 'bodyType')}<select dir="ltr">${encodings.map(
    ({ as, mediaType }) => html`<option data-as="${as}">${mediaType}</option>`,
  )}</select></label>`
}
