import { Replacement } from '../checkers/core/contract.js'
import { Failure } from '../i18n/failure.js'
import { standardTranslator } from '../i18n/languages.js'
import { describeProblem, problemAtStartup } from '../param/check/startup-run.js'
import { checkAtStartup } from '../param/check/startup-steps.js'
import { amend } from '../param/declare/bind-checkers.js'
import { copyValue, type Declaration, isOfType, type SetModel } from '../param/declare/declaration.js'
import { ParamSet } from '../param/declare/set.js'
import { compileSet, mapDeclarations } from '../param/declare/set-parts.js'
import { faultOfExample } from '../param/describe/example.js'
import { branchFor } from '../param/describe/json-text.js'
import { branchesOf } from '../param/describe/tree.js'
import { type Fault, throwFaults } from './merge/fault.js'
import { gather } from './merge/gather.js'
import { faultIn, type Reading } from './merge/layer.js'
import type { Setting } from './merge/merger.js'
import { originsOf, toFault } from './merge/refusal.js'
import { givenIn, typedValue } from './merge/values.js'
import { describeFailure } from './read-sent.js'
import { declaredAt, dotted, insideOf } from './sources/path.js'
import { type ConfigSource, demandSources } from './sources/source.js'

/** Beside a whole body, a set runs copies of its declarations that differ only in `setSources`. */
function isCopyOf(a: Declaration, b: Declaration): boolean {
  return Object.entries(a).every(
    ([field, value]) => field === 'setSources' || Object.is(value, b[field as keyof Declaration]),
  )
}

/** The value of an object, without what the sources gave for the other branches of a variant. */
function objectValue(set: SetModel, children: readonly Setting[]): Record<string, unknown> {
  const valuesOf = (settings: readonly Setting[]): Record<string, unknown> =>
    Object.fromEntries(
      settings.flatMap((child) => {
        const inside = insideOf(declaredAt(child.path))
        const value =
          inside?.kind === 'member' && !inside.isTuple && child.children
            ? objectValue(inside.set, child.children)
            : typedValue(child)
        return value === undefined ? [] : [[child.path.at(-1)?.name, value]]
      }),
    )
  const members = branchFor(set, valuesOf(children))?.members ?? []
  return valuesOf(
    children.filter(({ path }) => members.some(({ declaration }) => declaration === declaredAt(path))),
  )
}

/** Puts an operator's values into declarations as their defaults, and notes what is wrong with them. */
class Defaults {
  readonly faults: Fault[]
  readonly #given = new Map<Declaration, Reading[]>()

  constructor(faults: readonly Fault[]) {
    this.faults = [...faults]
  }

  /** The declaration with its new default, if it is among the settings and was given one. */
  apply(declaration: Declaration, settings: readonly Setting[]): Declaration {
    const setting = settings.find(({ path, isSet }) => isSet && isCopyOf(declaredAt(path), declaration))
    // In a PATCH, a default would overwrite the stored value.
    if (setting === undefined || declaration.omitsKey) return declaration
    const changed = declaration.type.structure
      ? this.#nested(declaration, setting)
      : this.#plain(declaration, setting)
    this.#given.set(changed, givenIn(setting))
    return changed
  }

  /** Notes the rules between values, such as `inOrder`, that the defaults alone would break. */
  checkRules(set: SetModel): void {
    for (const { needs, members, step } of branchesOf(set).flatMap(({ rules }) => rules)) {
      const given = members.flatMap(({ declaration }) => this.#given.get(declaration) ?? [])
      if (needs !== 'values' || given.length === 0) continue
      const values = members.flatMap(({ name, declaration: { presence, steps, default: value } }) => {
        const result = presence === 'default' && value !== null && checkAtStartup(steps, copyValue(value))
        return result instanceof Replacement ? [[name, result.value]] : []
      })
      if (values.length < members.length) continue
      const result = checkAtStartup([step], { values: Object.fromEntries(values), isGiven: () => false })
      if (result instanceof Failure)
        this.faults.push({
          ...given[0],
          message: `${originsOf(given)}: ${standardTranslator().say(result.message)}`,
        })
    }
  }

  #plain(declaration: Declaration, { path, readings }: Setting): Declaration {
    const reading = readings[0] as Reading
    const { value, origin } = reading
    const isNull = value === null && declaration.nullable
    const result = checkAtStartup(isNull ? [] : declaration.steps, copyValue(value), true)
    if (result instanceof Failure)
      this.faults.push(faultIn(reading, describeFailure(dotted(path), result, [[{ declaration }, value]])))
    return amend(declaration, { presence: 'default', default: value, defaultOrigin: origin })
  }

  /** The members of an object get defaults of their own, which also hold where a client sends only some of them. */
  #nested(declared: Declaration, setting: Setting): Declaration {
    const { path, children } = setting
    const inside = insideOf(declared)
    const isObject = inside?.kind === 'member' && !inside.isTuple && children !== undefined
    const faultsBefore = this.faults.length
    const type = isObject ? declared.type.structure?.map((inner) => this.apply(inner, children)) : undefined
    const declaration = amend(declared, { type: type ?? declared.type })
    const changed = insideOf(declaration)
    if (isObject && changed?.kind === 'member') this.checkRules(changed.set)

    const value = isObject ? objectValue(inside.set, children) : typedValue(setting)
    const isWhole = isOfType(declaration, value)
    const problem = isWhole && value !== null ? problemAtStartup(declaration, value, false) : undefined
    const defaultOrigin = originsOf(givenIn(setting)) || undefined
    if (isWhole && problem === undefined)
      return amend(declaration, { presence: 'default', default: value, defaultOrigin })
    // An object that still lacks a required member is left for the client to complete.
    const isLeftOpen =
      isObject && declared.presence !== 'default' && (problem?.failure.code ?? 'required') === 'required'
    if (isLeftOpen || this.faults.length > faultsBefore) return declaration
    const issue = problem
      ? { param: problem.param, code: problem.failure.code, message: describeProblem(problem) }
      : {
          param: declared.key,
          code: 'required',
          message: `${dotted(path)} needs ${declared.type.schema.type === 'array' ? 'a value for each position' : 'a tag that chooses a branch of its variant'}`,
        }
    this.faults.push(...toFault(issue, [setting], this.faults, () => ''))
    return declaration
  }
}

/**
 * The set with the defaults that an operator has put in these sources; later sources win.
 * Values are read as a client's would be and checked now.
 * @example withDefaultsFrom(search, fromFile('defaults.yaml'), fromEnv('SHOP'), fromArgv())
 */
export function withDefaultsFrom<A, In, Sent = unknown>(
  set: ParamSet<A, In, Sent>,
  ...sources: ConfigSource[]
): ParamSet<A, In, Sent> {
  demandSources('withDefaultsFrom', set, sources)
  const { settings, faults } = gather(set.compiled, sources, true)
  const defaults = new Defaults(faults)
  const parts = mapDeclarations(set.parts, (declaration) => defaults.apply(declaration, settings))
  const changed = compileSet(parts)
  defaults.checkRules(changed)
  throwFaults('FST_PARAM_BAD_DEFAULT', defaults.faults)
  // An example in the help that leant on the old defaults is no reason to refuse the new ones.
  return new ParamSet({ ...parts, examples: parts.examples.filter((one) => !faultOfExample(changed, one)) })
}
