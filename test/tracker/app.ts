import Fastify, { type FastifyInstance } from 'fastify'
import fastifyParam, { type ParamSet, param } from 'fastify-param'

// A project tracker in strict TypeScript, which uses each shape without a cast.

interface User {
  id: number
  name: string
}

interface Comment {
  text: string
  replies: Comment[]
}

type Filter = { op: 'and' | 'or'; of: Filter[] } | { op: 'is'; field: 'state' | 'title'; value: string }

interface Task {
  title: string
  state: string
}

const USERS: User[] = [
  { id: 1, name: 'one' },
  { id: 2, name: 'two' },
]
const TASKS: Task[] = [
  { title: 'a', state: 'open' },
  { title: 'b', state: 'done' },
  { title: 'c', state: 'open' },
]

const comment = param.set(
  param.new('text').withCheckers(param.charLengthBetween(1, 200)),
  param
    .new(
      'replies',
      param.lazy<Comment>(() => comment),
    )
    .list()
    .withDefault([]),
)
comment satisfies ParamSet<Comment>

const operands = param.set(
  param
    .new(
      'of',
      param.lazy<Filter>(() => filter),
    )
    .list(),
)
const filter = param.variant('op', {
  and: operands,
  or: operands,
  is: param.set(param.new('field').withCheckers(param.valueIsOneOf('state', 'title')), param.new('value')),
})
filter satisfies ParamSet<Filter>

const position = param.types.tuple([
  param.new('longitude', 'float').withCheckers(param.valueBetween(-180, 180)),
  param.new('latitude', 'float').withCheckers(param.valueBetween(-90, 90)),
  param.new('altitude', 'float').optional(),
])
const polygon = param
  .set(
    param.new('type').withCheckers(param.valueIsOneOf('Polygon')),
    param
      .new('coordinates', position)
      .list()
      .withCheckers(param.listLength(param.valueAtLeast(4)))
      .list(),
  )
  .exactJson()

const company = param
  .set(param.new('name'), param.new('business', 'bool').withDefault(false), param.new('vat').optional())
  .withRules(param.requiredIf('vat', 'business', true))
  .emptyAsMissing()

const event = param.variant(
  'event',
  { push: param.set(param.new('commits', 'uint16')), close: param.set(param.new('task')) },
  { otherwise: param.set({}).loose() },
)

const notify = param.set(param.new('mail', 'bool'), param.new('digest', 'uint8').nullable())
const project = param.set(
  param.new('name'),
  param.new('settings', param.set(param.new('public', 'bool'), param.new('notify', notify))),
)

const size = ({ replies }: Comment): number => replies.reduce((sum, reply) => sum + size(reply), 1)

function matches(task: Task, where: Filter): boolean {
  if (where.op === 'is') return task[where.field] === where.value
  return where.of[where.op === 'and' ? 'every' : 'some']((one) => matches(task, one))
}

/** The tracker. Each query for users is noted in `queries`. */
export async function buildTracker(queries: number[][] = []): Promise<FastifyInstance> {
  const findUsers = async (ids: number[]): Promise<User[]> => {
    queries.push(ids)
    return USERS.filter(({ id }) => ids.includes(id))
  }
  const user = param.lookupAll(findUsers, { key: (row) => row.id })
  const task = param.set({ title: param.new('title'), owner: param.new('uid', 'uint32').withCheckers(user) })
  const bulk = param
    .set(param.new('tasks', task).list({ max: 50 }).withCheckers(param.listHasNoDuplicates('title')))
    .withExample({ tasks: [{ title: 'a', owner: 1 }] })

  const app = Fastify()
  await app.register(fastifyParam)
  app.post('/comments', { schema: { args: comment } }, ({ args }) => ({ size: size(args) }))
  app.get('/tasks', { schema: { args: param.set(param.new('where', filter)) } }, ({ args }) =>
    TASKS.filter((one) => matches(one, args.where)).map(({ title }) => title),
  )
  app.post('/sites', { schema: { args: polygon } }, ({ args }) => ({
    north: Math.max(...args.coordinates.flat().map(([, latitude]) => latitude)),
  }))
  app.post('/tasks', { schema: { args: bulk } }, ({ args }) => args.tasks.map(({ owner }) => owner.name))
  app.post('/companies', { schema: { args: company } }, ({ args }) => ({ vat: args.vat?.toUpperCase() }))
  app.post('/hooks', { schema: { args: event } }, ({ args }) => {
    if (args.event === 'push') return { commits: args.commits + 0 }
    return args.event === 'close' ? { closed: args.task.trim() } : { ignored: args }
  })
  app.patch('/project', { schema: { args: project.partial({ deep: true }) } }, ({ args }) => ({
    changes: args,
    stopsDigest: args.settings?.notify?.digest === null,
  }))
  return app
}
