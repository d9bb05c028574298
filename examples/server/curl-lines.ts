const JSON_BODY = "-H 'Content-Type: application/json'"
const ADDRESS = '{"name":"Ada","street":"Teeweg 1","zip":"20095","city":"Hamburg"}'

/** Requests to try on a fresh shop, in this order, each with the status that it gets. */
export function curlLines(url: string): [status: number, line: string][] {
  return [
    [200, `curl '${url}/users/1'`],
    [400, `curl '${url}/orders/a1' -d 'uid=1&amount=5000&payment=vsia' -H 'Accept-Language: de'`],
    [200, `curl '${url}/help?lang=zh&route=/users/:uid'`],
    [200, `curl '${url}/help?format=text'`],
    [200, `curl '${url}/products?category=tea,gear&maxPrice=25&sort=price&pageSize=3'`],
    [200, `curl '${url}/products/compare?ids=1,3'`],
    [400, `curl '${url}/users' -d 'name=Admin7&email=nobody'`],
    [400, `curl '${url}/orders' -d 'uid=1&lines[0][sku]=TE-0001&lines[0][qty]=0&address[zip]=1'`],
    [
      201,
      `curl '${url}/orders' ${JSON_BODY} -d '{"uid":1,"lines":[{"sku":"TE-0001","qty":2}],"address":${ADDRESS},"note":"Ring twice"}'`,
    ],
    [200, `curl -X PATCH '${url}/orders/1' ${JSON_BODY} -d '{"note":null,"tip":"1.5"}'`],
  ]
}
