import { Duplex } from 'node:stream'

/** The size of the pieces that a request is handed over in, as a socket would. */
const PIECE = 2 ** 16

/** A request as bytes. `body` is a content type and a text. */
export function requestBytes(url, [type, text] = []) {
  const head =
    type === undefined
      ? `GET ${url} HTTP/1.1\r\n`
      : `POST ${url} HTTP/1.1\r\ncontent-type: ${type}\r\ncontent-length: ${Buffer.byteLength(text)}\r\n`
  return Buffer.from(`${head}host: shop.example\r\naccept-language: de\r\n\r\n${text ?? ''}`)
}

/**
 * Connects to an HTTP server in memory, which leaves the kernel and its noise out. The function that it gives
 * sends `count` requests one after another, and resolves to the last reply, or rejects at an unexpected status.
 */
export function connect(server) {
  let onReply
  const take = (chunks, done) => {
    done()
    // Node writes a small reply at once: the head and the body in one text, or in two.
    const text = chunks.length === 1 ? String(chunks[0].chunk) : chunks.map(({ chunk }) => chunk).join('')
    if (text !== '') process.nextTick(onReply, text)
  }
  const socket = new Duplex({
    decodeStrings: false,
    read() {},
    write: (chunk, _, done) => take([{ chunk }], done),
    writev: take,
  })
  socket.setTimeout = () => socket
  server.emit('connection', socket)
  return (requests, count, status) =>
    new Promise((resolve, reject) => {
      let sent = 0
      const next = () => {
        const bytes = requests[sent++ % requests.length]
        for (let at = 0; at < bytes.length; at += PIECE) socket.push(bytes.subarray(at, at + PIECE))
      }
      onReply = (text) => {
        if (!text.startsWith(`HTTP/1.1 ${status}`)) reject(new Error(text.slice(0, 600)))
        else if (sent < count) setImmediate(next)
        else resolve(text.slice(text.indexOf('\r\n\r\n') + 4))
      }
      next()
    })
}
