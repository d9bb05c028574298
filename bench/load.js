import { fork } from 'node:child_process'
import { once } from 'node:events'
import { connect } from 'node:net'

const CONNECTIONS = 32
const DEADLINE_MS = 120_000

/** Starts a contender's server on loopback. */
export async function startServer(name) {
  const child = fork(new URL('./server.js', import.meta.url), [name], { execArgv: ['--expose-gc'] })
  const [port] = await once(child, 'message')
  const ask = async (question) => {
    child.send(question)
    return (await once(child, 'message'))[0]
  }
  return { port, ask, stop: () => child.disconnect() }
}

export function get(url, language = 'de-DE,de;q=0.9,en;q=0.8') {
  return `GET ${url} HTTP/1.1\r\nHost: localhost\r\nAccept-Language: ${language}\r\n\r\n`
}

export function post(url, body, type = 'application/x-www-form-urlencoded') {
  return `POST ${url} HTTP/1.1\r\nHost: localhost\r\nContent-Type: ${type}\r\nContent-Length: ${body.length}\r\n\r\n${body}`
}

/** Sends `count` requests over kept-alive connections, one at a time on each. Gives the replies' count by status. */
export async function send(port, count, requestAt) {
  const statuses = {}
  let sent = 0
  const converse = () =>
    new Promise((resolve, reject) => {
      const socket = connect({
        port,
        host: '127.0.0.1',
        noDelay: true,
        signal: AbortSignal.timeout(DEADLINE_MS),
      })
      const next = () => (sent < count ? socket.write(requestAt(sent++), 'latin1') : socket.end(resolve))
      let reply = ''
      socket.on('connect', next).on('error', reject)
      socket.on('data', (chunk) => {
        reply += chunk.toString('latin1')
        const head = reply.indexOf('\r\n\r\n')
        if (
          head === -1 ||
          reply.length < head + 4 + Number.parseInt(reply.slice(reply.indexOf('content-length: ') + 16), 10)
        )
          return
        const status = reply.slice(9, 12)
        statuses[status] = (statuses[status] ?? 0) + 1
        reply = ''
        next()
      })
    })
  await Promise.all(Array.from({ length: CONNECTIONS }, converse))
  return statuses
}
