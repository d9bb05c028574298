import { say } from '../../i18n/message.js'
import type { SetModel } from '../../param/declare/declaration.js'
import { allDeclarations, allSets, branchesOf } from '../../param/describe/tree.js'
import type { Described } from './context.js'
import type { Node } from './dialect.js'
import { problemSchema } from './problem.js'

type Responses = Readonly<Record<string, Node>>

/** 400, and the status of each checker, check and rule at any depth. */
function statusesOf(set: SetModel): number[] {
  const steps = [
    ...allDeclarations(set).flatMap(({ itemSteps, steps }) => [...itemSteps, ...steps]),
    ...allSets(set)
      .flatMap(branchesOf)
      .flatMap(({ rules, checks }) => [...rules, ...checks].map(({ step }) => step)),
  ]
  return [...new Set([400, ...steps.flatMap((step) => step.statuses())])]
}

/** The app's response for a status, found as Fastify finds the schema: by the status, its class, or `default`. */
function appResponse(status: number, own: Responses, { dialect, ownStatuses }: Described): Node | undefined {
  const digit = Math.floor(status / 100)
  // Swagger 2.0 has no classes, so @fastify/swagger lists `4xx` as 400, unless the route has that too.
  const isRenamed =
    dialect === '2.0' && ownStatuses.includes(`${digit}xx`) && !ownStatuses.includes(`${digit}00`)
  return own[status] ?? own[isRenamed ? `${digit}00` : `${digit}XX`] ?? own.default
}

/** An operation's responses with its refusals added: as our problem, or in the format that the app declares. */
export function responsesOf(own: Responses, described: Described): Node {
  const { set, dialect, translator, sendsProblems, definitions } = described
  const refusalOf = (status: number): Node => {
    const description = translator.say(say('title'))
    if (!sendsProblems) return { ...appResponse(status, own, described), description, ...own[status] }
    const schema = definitions.refer(problemSchema, '', 'ParamProblem', () => problemSchema(dialect))
    if (dialect === '2.0') return { schema, description, ...own[status] }
    // A response for the status hides one for its class, which the handler's own replies may still follow.
    const others = appResponse(status, own, described)?.content as Node | undefined
    return { description, ...own[status], content: { 'application/problem+json': { schema }, ...others } }
  }
  return { ...own, ...Object.fromEntries(statusesOf(set).map((status) => [status, refusalOf(status)])) }
}
