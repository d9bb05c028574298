// One build, in a thread of its own: importing the package watches every Fastify app of the thread, and would refuse
// the other build's sets.
import { pathToFileURL } from 'node:url'
import { parentPort, workerData } from 'node:worker_threads'
import Fastify from 'fastify'
import { ownCode } from './own-code.js'
import { plain } from './plain.js'
import { typeText } from './source-text.js'

const { default: fastifyParam, formState, param } = await import(pathToFileURL(workerData))

// Relative dates must not depend on which thread is ahead.
Date.now = () => Date.UTC(2025, 5, 15, 12)

const calls = new Set()
const own = ownCode(param, (call) => calls.add(call))
const evaluate = (text) => new Function('param', 'own', `return ${text}`)(param, own)

/** The errors without their words, which may change, and the parameters of those that ask for rows. */
const refusal = (errors) => ({
  errors: errors?.map(({ message, ...issue }) => plain(issue)),
  notRows: errors?.filter(({ message }) => message.includes('a list of rows')).map(({ param }) => param),
})
const thrown = (error) => ({ status: `throws ${error.code ?? error.name}`, cause: error.stack })

function keysOf(type) {
  if (type.kind === 'variant') return [type.tag, ...type.branches.flatMap(({ set }) => keysOf(set))]
  return type.set ? keysOf(type.set) : [...(type.params ?? []), ...(type.extension ?? [])]
}

/** What a template would show in each field of the form, at any depth. */
function fieldsOf(form, name, { type = {}, isList }, fields) {
  try {
    const { value, values, errors } = form.field(name)
    fields[name] = { value, values, errors: errors.length }
    const hasRows = isList ? type.kind !== 'scalar' : type.kind === 'record'
    for (const row of hasRows ? form.rows(name) : []) fieldsOf(form, row, isList ? { type } : type.of, fields)
  } catch (error) {
    fields[name] = { ...fields[name], throws: error.code ?? error.name }
  }
  for (const spec of isList ? [] : keysOf(type)) fieldsOf(form, `${name}[${spec.key}]`, spec, fields)
}

async function serve(route, args, limits) {
  let seen
  const app = Fastify()
  await app.register(fastifyParam, { limits, help: false })
  app.route({
    method: route.takesGet ? ['GET', 'POST'] : 'POST',
    url: route.segment ? `/:${route.segment}` : '/',
    schema: { args },
    attachValidation: route.showsForm,
    handler(request) {
      const error = request.validationError
      if (error) {
        const state = formState(request, args)
        const form = {}
        for (const spec of keysOf(route.set)) fieldsOf(state, spec.key, spec, form)
        seen = { status: error.statusCode, ...refusal(error.validation), form }
      } else seen = { status: 200, value: plain(request.args), sources: plain(request.argSources) }
      return ''
    },
  })
  await app.ready()
  return async (request) => {
    seen = undefined
    const reply = await app.inject(request)
    if (seen) return seen
    const { errors, message } = reply.json()
    return { status: reply.statusCode, ...refusal(errors), cause: message }
  }
}

async function parse(args, input, limits) {
  const result = await args.parse(evaluate(input), { limits })
  return result.ok
    ? { status: 200, value: plain(result.value), sources: plain(result.sources) }
    : { status: 400, ...refusal(result.errors) }
}

async function answerAll(route, requests) {
  const limits = Object.fromEntries(route.limits.map(({ name, value }) => [name, value]))
  const args = evaluate(typeText(route.set))
  const send = requests.some(({ url }) => url) && (await serve(route, args, limits))
  const answers = []
  for (const request of requests) {
    calls.clear()
    const answer = await (request.url ? send(request) : parse(args, request.parse, limits)).catch(thrown)
    answers.push({ ...answer, calls: [...calls].sort() })
  }
  return answers
}

parentPort.on('message', async ({ route, requests }) => {
  const refuseAll = (error) => requests.map(() => ({ ...thrown(error), isUndeclared: true, calls: [] }))
  parentPort.postMessage(JSON.stringify(await answerAll(route, requests).catch(refuseAll)))
})
