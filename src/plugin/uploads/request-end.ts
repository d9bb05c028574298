import type { Socket } from 'node:net'
import type { FastifyReply, FastifyRequest } from 'fastify'

const POLL_MS = 50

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
 * Calls back when the handler has answered, or after `most` milliseconds. A handler goes on after
 * its client has left, and Fastify has no event for the end of that.
 */
export function onHandlerEnd(reply: FastifyReply, most: number, callback: () => void): void {
  if (reply.sent || most <= 0) callback()
  else setTimeout(() => onHandlerEnd(reply, most - POLL_MS, callback), POLL_MS).unref()
}
