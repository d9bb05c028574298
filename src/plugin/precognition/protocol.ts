import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { Scope } from '../../checkers/core/scope.js'
import type { Eventually } from '../../checkers/core/sequence.js'
import { Failure } from '../../i18n/failure.js'
import { clause } from '../../i18n/message.js'
import { type Checked, walk } from '../../param/check/run.js'
import { FieldNames } from '../../param/focus/field-names.js'
import { FocusedRun } from '../../param/focus/focused-run.js'
import type { Tree } from '../../param/intake/tree.js'
import { LAST, type Problem } from '../../param/report/report.js'
import { appOf } from '../internals.js'
import { addToHeader, vary } from '../reply/refusal.js'
import { asksPrecognition } from './field-errors.js'

const apps = new WeakSet<FastifyInstance>()

/** Notes that an app sets the option somewhere. Until it does, the header is the app's own business. */
export function notePrecognition(scope: FastifyInstance): void {
  apps.add(appOf(scope))
}

/** Whether the routes of a scope's app keep a request with the header from their handlers. */
export function mindsPrecognition(scope: FastifyInstance): boolean {
  return apps.has(appOf(scope))
}

/** The problem of a request that asks for Precognition on a route without it. */
export const NOT_SPOKEN: Problem = {
  order: LAST,
  param: 'Precognition',
  title: 'Precognition',
  source: 'header',
  failure: new Failure('unknown', clause('precognition.off')),
}

/** Checks a Precognition request: the fields that it names, or without that header all. */
export function checkPrecognitive(tree: Tree, scope: Scope, request: FastifyRequest): Eventually<Checked> {
  const only = request.raw.headers['precognition-validate-only']
  if (only === undefined || tree.budget.fault !== undefined) return walk(tree, scope, true)
  const names = String(only)
    .split(',')
    .map((name) => decodeName(name.trim()))
  return new FocusedRun(tree, scope, new FieldNames(names)).check()
}

/** A browser sends a header's text as Latin-1, which is how Node reads it; other clients send UTF-8. */
function decodeName(name: string): string {
  const decoded = Buffer.from(name, 'latin1').toString()
  return decoded.includes('\ufffd') ? name : decoded
}

/** Gives any reply of a route with Precognition its headers, whichever hook has made it. */
export function markReply(request: FastifyRequest, reply: FastifyReply): void {
  vary(reply, 'Precognition')
  if (!asksPrecognition(request)) return
  vary(reply, 'Precognition-Validate-Only')
  reply.header('precognition', 'true').header('cache-control', 'no-store')
  // A page of another origin cannot read these otherwise, and its client then takes every reply for a failure.
  if (reply.hasHeader('access-control-allow-origin'))
    addToHeader(reply, 'access-control-expose-headers', 'Precognition, Precognition-Success')
}
