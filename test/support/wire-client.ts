import { once } from 'node:events'
import { connect as connectHttp2 } from 'node:http2'
import { connect } from 'node:net'

// Clients that send a POST piece by piece. `cut` drops the connection, and `abandon` gives the request up in good order.

const ignore = () => undefined

/** An HTTP/1.1 request, which is chunked unless it has a Content-Length. Its head lacks the blank line until `write`. */
export async function startHttp1(port, path, headers) {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true }).on('error', ignore)
  await once(socket, 'connect')
  const isChunked = headers['content-length'] === undefined
  const all = {
    host: 'x',
    connection: 'close',
    ...headers,
    ...(isChunked && { 'transfer-encoding': 'chunked' }),
  }
  socket.write(
    `POST ${path} HTTP/1.1\r\n${Object.entries(all)
      .map((pair) => `${pair.join(': ')}\r\n`)
      .join('')}`,
  )
  let rest = '\r\n'
  const status = new Promise((resolve) =>
    socket.once('data', (head) => resolve(Number(`${head}`.slice(9, 12)))),
  )
  return {
    status,
    write(bytes, isLast) {
      const framed =
        isChunked && bytes.length > 0 ? [`${bytes.length.toString(16)}\r\n`, bytes, '\r\n'] : [bytes]
      const pieces = [rest, ...framed, isChunked && isLast ? '0\r\n\r\n' : '']
      rest = ''
      return new Promise((resolve) =>
        socket.write(Buffer.concat(pieces.map((piece) => Buffer.from(piece))), resolve),
      )
    },
    cut: () => socket.resetAndDestroy(),
    abandon: () => socket.end(),
    close: () => socket.destroy(),
  }
}

/** An HTTP/2 request on a connection of its own. */
export async function startHttp2(port, path, headers) {
  const session = connectHttp2(`http://127.0.0.1:${port}`).on('error', ignore)
  const [, socket] = await once(session, 'connect')
  const stream = session
    .request({ ':method': 'POST', ':path': path, ...headers })
    .on('error', ignore)
    .resume()
  return {
    status: new Promise((resolve) => stream.once('response', (head) => resolve(head[':status']))),
    write: (bytes, isLast) => new Promise((resolve) => stream[isLast ? 'end' : 'write'](bytes, resolve)),
    cut: () => socket.destroy(),
    abandon: () => stream.destroy(),
    close: () => session.destroy(),
  }
}
