import type { RouteOptions } from 'fastify'
import { bodyHook } from './body-hook.js'
import { checkHook, type HelpLink, type Hook } from './check-hook.js'
import type { Settings } from './options.js'
import { redactLog } from './redact.js'
import { type ArgsRequest, UNCOERCED } from './request-state.js'
import type { ArgsRoute } from './route.js'

type Stage = 'onRequest' | 'preParsing' | 'preValidation' | 'preHandler'

/** Puts a hook last. The array is new, since routes may share the old one. */
function putLast(options: RouteOptions, stage: Stage, hook: unknown): void {
  const hooks = options as Partial<Record<Stage, unknown>>
  const others = hooks[stage] === undefined ? [] : [hooks[stage]].flat().filter((other) => other !== hook)
  hooks[stage] = [...others, hook]
}

/** Fastify's validation coerces the path and headers in place, so `0x10` would reach us as 16. */
const keepUncoerced: Hook = (request, _reply, done) => {
  ;(request as ArgsRequest)[UNCOERCED] = {
    params: { ...(request.params as object) },
    headers: { ...request.headers },
  }
  done()
}

/** Adds the plugin's hooks to a route. */
export function attach(route: ArgsRoute, settings: Settings, linkTo: HelpLink): void {
  const { options, schema } = route
  const hooks: [Stage, unknown][] = [[settings.stage, checkHook(route, settings, linkTo)]]
  if (route.readsForm) hooks.push(['preParsing', bodyHook(route, settings, linkTo)])
  if (settings.stage === 'preHandler' && (schema.params ?? schema.headers) !== undefined)
    hooks.push(['preValidation', keepUncoerced])
  const place = (): void => {
    for (const [stage, hook] of hooks) putLast(options, stage, hook)
  }
  place()
  // Other plugins' onRoute hooks run after this one, and may add a guard or a decompressor.
  process.nextTick(place)
  redactLog(route)
}
