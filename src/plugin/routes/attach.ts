import type { RouteOptions } from 'fastify'
import { bodyHook } from '../body/hook.js'
import type { Settings } from '../options.js'
import { checkHook, type HelpLink, type Hook } from '../request/check-hook.js'
import { redactLog } from '../request/redact.js'
import { type ArgsRequest, UNCOERCED } from '../request/state.js'
import type { ArgsRoute } from './route.js'

type Stage = 'preParsing' | 'preValidation' | 'preHandler'

/** Takes a hook out of a stage, and puts it last if `keep`. The array is new, since routes may share the old one. */
function move(options: RouteOptions, stage: Stage, hook: unknown, keep: boolean): void {
  // Fastify gives each route's options a hidden class of their own, which makes plain access miss V8's caches.
  const present: unknown = Reflect.get(options, stage) ?? []
  if (keep && Array.isArray(present) && present.at(-1) === hook) return
  const others = (Array.isArray(present) ? present : [present]).filter((other) => other !== hook)
  Reflect.set(options, stage, keep ? others.concat(hook) : others)
}

/** Fastify's validation coerces the path and headers in place, so `0x10` would reach us as 16. */
const keepUncoerced: Hook = (request, _reply, done) => {
  ;(request as ArgsRequest)[UNCOERCED] = {
    params: { ...(request.params as object) },
    headers: { ...request.headers },
  }
  done()
}

const unsettled: (() => void)[] = []

function settle(): void {
  for (const place of unsettled.splice(0)) place()
}

/** Adds the plugin's hooks to a route, and gives a function that takes them off again. */
export function attach(route: ArgsRoute, settings: Settings, linkTo: HelpLink): () => void {
  const { options, schema } = route
  route.check = checkHook(route, settings, linkTo)
  const hooks: [Stage, unknown][] = [[settings.stage, route.check]]
  if (route.readsForm) hooks.push(['preParsing', bodyHook(route, settings, linkTo)])
  if (settings.stage === 'preHandler' && (schema.params ?? schema.headers) !== undefined)
    hooks.push(['preValidation', keepUncoerced])
  let attached = true
  const place = (): void => {
    for (const [stage, hook] of hooks) move(options, stage, hook, attached)
  }
  place()
  // Other plugins' onRoute hooks run after this one, and may add a guard or a decompressor.
  if (unsettled.push(place) === 1) process.nextTick(settle)
  redactLog(route)
  return () => {
    attached = false
    place()
  }
}
