import type { Socket } from 'node:net'
import type { FastifyReply, FastifyRequest } from 'fastify'

/** One listener serves all the requests that are pipelined on a connection. */
const bySocket = new WeakMap<Socket, Set<() => void>>()

function callbacksOf(socket: Socket): Set<() => void> {
  const known = bySocket.get(socket)
  if (known !== undefined) return known
  const callbacks = new Set<() => void>()
  bySocket.set(socket, callbacks)
  socket.once('close', () => {
    for (const callback of callbacks) callback()
  })
  return callbacks
}

/**
 * Calls back once, when the reply has ended or the client has gone. `onResponse` would miss a
 * dropped connection, and a response that waits behind another on its connection gets no event of its own.
 */
export function onRequestEnd({ raw }: FastifyRequest, reply: FastifyReply, callback: () => void): void {
  const { socket } = raw
  const isShared = raw.httpVersionMajor === 1 && typeof socket?.once === 'function'
  const callbacks = isShared ? callbacksOf(socket) : new Set<() => void>()
  const end = (): void => {
    if (callbacks.delete(end)) callback()
  }
  callbacks.add(end)
  reply.raw.once('finish', end).once('close', end)
  if (reply.raw.destroyed || reply.raw.writableEnded || socket?.destroyed) end()
}

/**
 * Calls back when a request is answered, however slowly its client then reads, and perhaps again. Fastify has no event
 * for that: `onSend` cannot be added to one request, and misses a handler that writes to `reply.raw`.
 */
export function onAnswer(reply: FastifyReply, callback: () => void): void {
  const watch = <Name extends string>(
    owner: Record<Name, (...args: never[]) => unknown>,
    name: Name,
  ): void => {
    const method = owner[name]
    owner[name] = (...args) => {
      callback()
      return method.apply(owner, args)
    }
  }
  watch(reply, 'send')
  watch(reply.raw, 'writeHead')
}
