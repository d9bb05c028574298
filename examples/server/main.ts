import { buildShop } from './app.js'

const app = await buildShop()
const url = await app.listen({ port: Number(process.env.PORT ?? 3000), host: '127.0.0.1' })

console.log(`The shop is at ${url}, and its help page at ${url}/help. Try:

  curl '${url}/users/1'
  curl '${url}/orders/a1' -d 'uid=1&amount=5000&payment=vsia' -H 'Accept-Language: de'
  curl '${url}/help?lang=zh&route=/users/:uid'
  curl '${url}/help?format=text'
  curl '${url}/products?category=tea,gear&maxPrice=25&sort=price&pageSize=3'
  curl '${url}/products/compare?ids=1,3'
  curl '${url}/users' -d 'name=Admin7&email=nobody'
`)
