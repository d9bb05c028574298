import { param } from 'fastify-param'
import { fromArgv, fromEnv, readConfig } from 'fastify-param/config'
import { buildShop } from './app.js'

// PORT=8080 npm start, or npm start -- --port 8080; SHOP_PAGE_SIZE=5 changes a default of the search.
const settings = param.set(
  param.new('port', 'uint16').withDefault(3000).withHelp('the port to listen on; 0 takes a free one'),
)
const { port } = readConfig(settings, fromEnv(), fromArgv({ onUnused: 'throw' }))

const app = await buildShop(fromEnv('SHOP'))
const url = await app.listen({ port, host: '127.0.0.1' })

console.log(`The shop is at ${url}, and its help page at ${url}/help. Try:

  curl '${url}/users/1'
  curl '${url}/orders/a1' -d 'uid=1&amount=5000&payment=vsia' -H 'Accept-Language: de'
  curl '${url}/help?lang=zh&route=/users/:uid'
  curl '${url}/help?format=text'
  curl '${url}/products?category=tea,gear&maxPrice=25&sort=price&pageSize=3'
  curl '${url}/products/compare?ids=1,3'
  curl '${url}/users' -d 'name=Admin7&email=nobody'
`)
