import { param } from 'fastify-param'
import { fromArgv, fromEnv, readConfig } from 'fastify-param/config'
import { buildShop } from './app.js'
import { curlLines } from './curl-lines.js'

// PORT=8080 npm start, or npm start -- --port 8080; SHOP_PAGE_SIZE=5 changes a default of the search.
const settings = param.set(
  param.new('port', 'uint16').withDefault(3000).withHelp('the port to listen on; 0 takes a free one'),
)
const { port } = readConfig(settings, fromEnv(), fromArgv({ onUnused: 'throw' }))

const app = await buildShop(fromEnv('SHOP'))
const url = await app.listen({ port, host: '127.0.0.1' })

console.log(
  `The shop is at ${url}, its help page at ${url}/help, and its checkout at ${url}/checkout. Try:\n`,
)
for (const [, line] of curlLines(url)) console.log(`  ${line}`)
