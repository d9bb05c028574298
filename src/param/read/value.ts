import { BAD_ENCODING, Failure, failure, MISSING } from '../../i18n/failure.js'
import { findLoss, JsonSource } from '../../json/source.js'
import { mismatch } from '../../types/contract.js'
import { NAMED_TYPES } from '../../types/registry.js'
import { BARE, Upload } from '../../wire/entry.js'
import { inHeader } from '../declare/bind-checkers.js'
import type { Declaration } from '../declare/declaration.js'
import { isOutsideForm } from '../declare/sources.js'
import { NOT_NULL } from '../intake/faults.js'
import { isNull, isString, type Sent, textOf } from '../intake/sent.js'
import type { Budget } from '../intake/tree.js'
import { inexact } from './exact-json.js'
import { readLocalized } from './localized.js'

const NOT_A_FIELD = failure('type.field')
const MAY_BE_ROUNDED = failure('range.float')

function overBudget({ type }: Declaration, text: string, budget: Budget): Failure | undefined {
  return type.cost === undefined ? undefined : budget.spend(type.cost(text))
}

function readJson(declaration: Declaration, json: JsonSource, budget: Budget): unknown {
  const { type } = declaration
  const text = textOf(json)
  if (text instanceof Failure) return text
  if (declaration.exactJson) {
    const refusal = inexact(type, json)
    if (refusal !== undefined) return refusal
    // The type would take a string that holds JSON for the value that it holds.
    if (type.name === 'json' && type.readAll === undefined)
      return type.read(json.text, budget.limitsFor(type))
  }
  if (type.readJson !== undefined)
    return overBudget(declaration, text ?? '', budget) ?? type.readJson(json, budget.limitsFor(type))
  return text === undefined ? mismatch(type.description) : readValue(declaration, text, budget)
}

/** An object or array in a record that is not of a `json` type as it is: what its schema makes of it, if it is JSON at all. */
function readAsJson(declaration: Declaration, value: unknown, budget: Budget): unknown {
  const isJson = NAMED_TYPES.json.definition.is(value)
  return isJson
    ? readJson(declaration, new JsonSource(JSON.stringify(value)), budget)
    : mismatch(declaration.type.description)
}

/** JSON.stringify escapes half of a surrogate pair, and never a whole one. */
function isWellFormed(json: unknown): boolean {
  return findLoss(JSON.stringify(json)) !== 'surrogate'
}

/** A value that a program put in a record. A boolean is read as sent, so that `invert` applies. */
function readTyped(declaration: Declaration, value: unknown, budget: Budget): unknown {
  const { type } = declaration
  if (typeof value !== 'boolean' && type.is(value))
    return type.name === 'json' && !isWellFormed(value) ? BAD_ENCODING : value
  if (typeof value === 'number' && Number.isInteger(value) && !Number.isSafeInteger(value))
    return MAY_BE_ROUNDED
  if (typeof value === 'boolean' || typeof value === 'bigint' || Number.isFinite(value)) {
    return readJson(declaration, new JsonSource(String(value)), budget)
  }
  if (type.name === 'json' && type.readJson !== undefined) return readAsJson(declaration, value, budget)
  const isInstant = value instanceof Date && type.kind === 'date' && !Number.isNaN(value.getTime())
  return isInstant ? type.read(value.toISOString(), budget.limits) : mismatch(type.description)
}

/** One value, in any form that an entry can have, as the declared type; or its failure, or `MISSING`. */
function readValue(declaration: Declaration, value: unknown, budget: Budget): unknown {
  const { type } = declaration
  if (typeof value === 'string')
    return value === '' && declaration.emptyAsMissing
      ? MISSING
      : (overBudget(declaration, value, budget) ?? type.read(value, budget.limitsFor(type)))
  if (value === BARE) return readValue(declaration, type.bare ?? '', budget)
  if (value instanceof Failure) return value
  if (isNull(value)) return MISSING
  if (value instanceof JsonSource) return readJson(declaration, value, budget)
  if (!(value instanceof Upload)) return readTyped(declaration, value, budget)
  if (value.untouched) return MISSING
  return type.readUpload === undefined ? NOT_A_FIELD : type.readUpload(value, budget.limits)
}

/** One sent value as its type, its failure or `MISSING`. Where it is `nullable`, an empty value of a query or form is `null` too. */
export function readSent(
  declared: Declaration,
  { value, source }: Sent,
  budget: Budget,
  nullable: boolean,
): unknown {
  const declaration = source === 'header' ? inHeader(declared) : declared
  const { refusesNull } = declaration
  const locale =
    declaration.localized && !isOutsideForm(source) && isString(value) ? budget.localeOf?.() : undefined
  const text = locale && !(declaration.exactJson && value instanceof JsonSource) ? textOf(value) : undefined
  const typed =
    locale && typeof text === 'string' ? readLocalized(declaration.type, text, locale, budget) : undefined
  if (typed !== undefined) return typed
  if (!nullable && !refusesNull) return readValue(declaration, value, budget)
  if (value !== undefined && isNull(value)) return nullable ? null : NOT_NULL
  const isEmpty = value === '' || (value === BARE && declaration.type.bare === undefined)
  const result = nullable && isEmpty ? null : readValue(declaration, value, budget)
  // A blank JSON string is no left-out field, as a form's is, so it must not vanish.
  if (refusesNull && result === MISSING && value instanceof JsonSource && !declaration.emptyAsMissing)
    return mismatch(declaration.type.description)
  return nullable && result === MISSING && typeof value === 'string' ? null : result
}
