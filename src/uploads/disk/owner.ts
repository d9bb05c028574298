// A temporary file's name says which process made it, so that a later one can tell what a killed
// process left from what a live one is using.

import { createHash, randomBytes } from 'node:crypto'
import { readFileSync, readlinkSync } from 'node:fs'
import { hostname } from 'node:os'

const NAME = /^fastify-param-([0-9a-f]{12})-([1-9]\d*)-(\d+)-[0-9a-f]{24}$/

/** What Linux tells of processes; empty on other systems. */
function fromProc(read: () => string): string {
  try {
    return read()
  } catch {
    return ''
  }
}

/** When a process started, which tells it from a later one with the same id; nothing if that cannot be known. */
function startOf(pid: number): string | undefined {
  const stat = fromProc(() => readFileSync(`/proc/${pid}/stat`, 'latin1'))
  // The fields follow the program's name, which is in brackets and may hold anything.
  return stat.slice(stat.lastIndexOf(')') + 2).split(' ')[19]
}

let self: { readonly machine: string; readonly start: string } | undefined

function identify(): NonNullable<typeof self> {
  // A process id means something only within one boot of one host, and within one container.
  self ??= {
    machine: createHash('sha256')
      .update(hostname())
      .update(fromProc(() => readFileSync('/proc/sys/kernel/random/boot_id', 'latin1')))
      .update(fromProc(() => readlinkSync('/proc/self/ns/pid')))
      .digest('hex')
      .slice(0, 12),
    start: startOf(process.pid) ?? '0',
  }
  return self
}

/** A name for a temporary file of this process, which no one can guess. */
export function newFileName(): string {
  const { machine, start } = identify()
  return `fastify-param-${machine}-${process.pid}-${start}-${randomBytes(12).toString('hex')}`
}

/** What is known of the process that made a file; nothing if the name is not one of ours. */
export function ownerOf(name: string): 'alive' | 'dead' | 'unknown' | undefined {
  const [, machine, pid, start] = NAME.exec(name) ?? []
  if (machine === undefined) return undefined
  if (machine !== identify().machine) return 'unknown'
  try {
    process.kill(Number(pid), 0)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ESRCH') return 'dead'
  }
  const current = startOf(Number(pid))
  if (current === undefined || start === '0') return 'unknown'
  return current === start ? 'alive' : 'dead'
}
