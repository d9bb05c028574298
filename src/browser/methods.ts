import { Checker } from '../checkers/core/checker.js'
import { standardTranslator } from '../i18n/languages.js'
import { say } from '../i18n/message.js'
import { completely, loading } from '../lazy/late.js'
import { Param } from '../param/declare/param.js'
import { ParamSet } from '../param/declare/set.js'
import type { ParseOptions } from '../param/parse.js'
import type { StandardProps } from '../param/standard-schema.js'
import { type Method, modifiers, postponing } from './postponed.js'

/** The methods of a declaration that give something other than a declaration. */
type Questions<T> = {
  [Name in keyof T]-?: T[Name] extends (...args: never[]) => infer Answer
    ? [Answer] extends [{ readonly '~standard': unknown } | { withHelp: unknown }]
      ? never
      : Name
    : never
}[keyof T]

/** These need their answer at once. The compiler asks for each new one to be listed. */
const QUESTIONS: Record<
  Questions<Param<unknown>> | Questions<ParamSet<unknown>> | Questions<Checker<unknown>>,
  true
> = {
  assert: true,
  default: true,
  help: true,
  name: true,
  of: true,
  parse: true,
  parseSync: true,
  required: true,
  rules: true,
  toQuery: true,
  toSchema: true,
  type: true,
}

/** A language is loaded before the check and not by its first error, so that the app's checkers run once. */
function demandLanguage(options: unknown): void {
  const lang = (options as ParseOptions | undefined)?.lang
  if (typeof lang === 'string') standardTranslator(lang).say(say('required'))
}

/** A Standard Schema's properties, whose `validate` loads what it misses. `options` are those of `standard`. */
function loadingProps(props: StandardProps<unknown>, options?: unknown): StandardProps<unknown> {
  const validate: typeof props.validate = (value, more) =>
    loading(() => {
      demandLanguage(more?.libraryOptions?.lang === undefined ? options : more.libraryOptions)
      return props.validate(value, more)
    })
  return { ...props, validate }
}

function adapted(name: string, method: Method): Method {
  if (name === 'parse') {
    return async function (given, options) {
      // An iterator could not be read a second time.
      const input = typeof Object(given).next === 'function' ? [...(given as Iterable<unknown>)] : given
      return loading(() => {
        demandLanguage(options)
        return method.call(this, input, options)
      })
    }
  }
  if (Object.hasOwn(QUESTIONS, name)) {
    return function (...args) {
      if (name === 'parseSync') demandLanguage(args[1])
      return completely(() => method.apply(this, args))
    }
  }
  modifiers.add(name)
  if (name !== 'standard') return postponing(method)
  return function (options) {
    const schema = method.call(this, options) as ParamSet<unknown>
    return { ...schema, '~standard': loadingProps(schema['~standard'], options) }
  }
}

/** Teaches the methods of parameters, sets and checkers to deal with modules that are missed. */
export function adaptMethods(): void {
  for (const { prototype } of [Param, ParamSet, Checker]) {
    for (const [name, { value, get }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (typeof value === 'function' && name !== 'constructor')
        Object.defineProperty(prototype, name, { value: adapted(name, value) })
      if (name === '~standard')
        Object.defineProperty(prototype, name, {
          get() {
            return loadingProps(get?.call(this) as never)
          },
        })
    }
  }
}
