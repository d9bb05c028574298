import type { Translator } from '../../i18n/translator.js'
import { branchHeading, groupsOf, word } from '../model/outline.js'
import { fieldMarkup } from './field.js'
import type { Field, FieldBranch } from './field-tree.js'
import { attributes, type Content, html, type Markup } from './markup.js'
import { paramMarkup, remarksMarkup, usageMarkup } from './param.js'

// The script reads a request from this tree. A `.node` has a `.row` with its description and its `.field`,
// and then either `.members`, which holds more nodes, or a `.branch` for each value of a variant's tag.

function membersMarkup(
  members: readonly Field[],
  siblings: readonly Field[],
  translator: Translator,
): Content {
  return groupsOf(members, ({ param }) => param).map(([heading, fields]) => [
    heading !== undefined && html`<h3><bdi>${heading}</bdi></h3>`,
    fields.map((field) => nodeMarkup(field, siblings, translator)),
  ])
}

function branchMarkup(
  { branch, members }: FieldBranch,
  tag: Field,
  siblings: readonly Field[],
  translator: Translator,
): Markup {
  return html`<details class="branch" data-tag="${branch.value}" open>
    <summary><bdi>${branchHeading(tag.param.name, branch.value, translator)}</bdi></summary>
    <div class="members"><div class="about">${branch.usage !== undefined && usageMarkup(branch.usage)}${remarksMarkup(branch, tag.role !== 'top', translator)}</div>
    ${membersMarkup(members, [...members, ...siblings], translator)}</div></details>`
}

/** The pattern documents the rows while there are none, and the script copies it for each new one. */
function itemsMarkup({ param, mayBeLeftOut }: Field, item: Field, translator: Translator): Markup {
  const data = attributes({ 'data-starts-filled': param.required && !mayBeLeftOut })
  return html`${nodeMarkup(item, [], translator)}
    <button type="button" class="add live"${data}>${word(translator, item.role === 'row' ? 'addRow' : 'addEntry')}</button>`
}

/** A field with its description and all that is nested in it. `siblings` are the fields that it may link to. */
export function nodeMarkup(field: Field, siblings: readonly Field[], translator: Translator): Markup {
  const { id, role, members, item, anchor, repeats, branches = [] } = field
  const inside = item
    ? itemsMarkup(field, item, translator)
    : repeats
      ? html`<button type="button" class="add unfold live">${word(translator, 'addFields')}</button>`
      : members && membersMarkup(members, members, translator)
  const isItem = role === 'row' || role === 'entry'
  const own = attributes({
    class: isItem ? 'node item pattern' : 'node',
    id,
    'data-holds': item ? (item.role === 'row' ? 'rows' : 'entries') : members && 'members',
    'data-anchor': anchor?.isRepeated && String(anchor.id),
    'data-repeats': repeats && String(repeats.id),
    role: inside !== undefined && 'group',
    'aria-labelledby': inside !== undefined && `${id}-name`,
  })
  return html`<div${own}><div class="row"><div>${paramMarkup(field, siblings, translator)}</div>
    ${fieldMarkup(field, translator)}</div>
    ${inside && html`<div class="members">${inside}</div>`}${branches.map((one) => branchMarkup(one, field, siblings, translator))}</div>`
}
