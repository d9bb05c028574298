import { Failure } from '../../i18n/failure.js'
import { checkAtStartup } from '../../param/check/startup-steps.js'
import { isKey } from '../../param/declare/param.js'
import type { Context } from '../context.js'
import { Flat, typesOf } from '../read/flatten.js'
import { type Annotations, allOfNodes, type SchemaNode } from '../read/node.js'
import { declareScalar } from './scalar.js'

/** An `anyOf` or `oneOf` whose alternatives are told apart by one string. */
export interface Tagging {
  readonly key: string
  /** Each alternative, with all that stands around it, and the tags that choose it. */
  readonly branches: readonly { readonly flat: Flat; readonly tags: readonly string[] }[]
}

type Branch = { readonly flat: Flat; readonly alternative: SchemaNode }

function areDistinct(lists: readonly (readonly string[] | undefined)[]): lists is string[][] {
  const all = lists.flat()
  return lists.every((tags) => tags?.length) && !all.includes('') && new Set(all).size === all.length
}

function tagsBy(
  key: string,
  branches: readonly Branch[],
  discriminator: Annotations['discriminator'],
  context: Context,
): string[][] | undefined {
  const nodes = branches.map(({ flat }) => allOfNodes(flat.properties().get(key) ?? []))
  const choices = nodes.map((node) =>
    String(typesOf(node)) === 'string' ? (new Flat(node, 'string').takeChoices() as string[]) : undefined,
  )
  const named = branches.map(({ alternative }) => discriminator?.tags.get(alternative))
  const candidates = areDistinct(choices) ? choices : named
  if (!areDistinct(candidates) || nodes.some((node) => !typesOf(node).includes('string'))) return undefined
  const lists = nodes.map((node, at) => {
    const { steps } = declareScalar(key, new Flat(node, 'string'), context)
    return candidates[at]?.filter((tag) => !(checkAtStartup(steps, tag) instanceof Failure))
  })
  return areDistinct(lists) ? lists : undefined
}

/** Finds the property that chooses among an object's alternatives: a `discriminator`, or a required constant. */
export function findTagging(flat: Flat, taken: readonly string[], context: Context): Tagging | undefined {
  for (const { value, node } of flat.find('oneOf', 'anyOf')) {
    const branches = (value as SchemaNode[]).map((alternative) => ({
      alternative,
      flat: new Flat(flat.node, 'object', [...flat.chosen, alternative]),
    }))
    const { discriminator } = node.notes
    const required = [...(branches[0]?.flat.required() ?? [])].filter((key) =>
      branches.every((branch) => branch.flat.required().has(key)),
    )
    for (const key of discriminator ? [discriminator.propertyName] : required) {
      const lists = isKey(key) && !taken.includes(key) && tagsBy(key, branches, discriminator, context)
      if (lists)
        return { key, branches: branches.map((one, at) => ({ flat: one.flat, tags: lists[at] ?? [] })) }
    }
  }
  return undefined
}
