import { fork } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { request } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'

export const BOUNDARY = '----WebKitFormBoundary7MA4YWxkTrZu0gW'

/** The chunks of a form with one file. */
export function fileForm(chunks) {
  const head = `--${BOUNDARY}\r\nContent-Disposition: form-data; name="f"; filename="a"\r\n\r\n`
  return [head, ...chunks, `\r\n--${BOUNDARY}--\r\n`]
}

/** Posts a form. It gives the reply's status and text, even if the server answered before it had read all. */
async function post(port, path, chunks) {
  const length = chunks.reduce((sum, chunk) => sum + Buffer.byteLength(chunk), 0)
  const headers = { 'content-type': `multipart/form-data; boundary=${BOUNDARY}`, 'content-length': length }
  const sending = request({ host: '127.0.0.1', port, path, method: 'POST', headers })
  pipeline(chunks, sending).catch(() => undefined)
  const [reply] = await once(sending, 'response')
  return { status: reply.statusCode, text: await text(reply) }
}

/** Runs `work` against a new server process with an upload folder of its own. */
export async function withServer(contender, work) {
  const directory = mkdtempSync(join(tmpdir(), 'uploads-bench-'))
  const child = fork(new URL('uploads-server.js', import.meta.url), [contender, directory])
  try {
    const [port] = await once(child, 'message')
    const figures = async () => {
      child.send('figures')
      return (await once(child, 'message'))[0]
    }
    return await work((path, chunks) => post(port, path, chunks), figures)
  } finally {
    child.kill()
    await once(child, 'exit')
    rmSync(directory, { recursive: true })
  }
}
