function clocks() {
  const { user, system } = process.cpuUsage()
  return { wall: performance.now(), cpu: (user + system) / 1000 }
}

/** Gives a function that tells the milliseconds for which this process has worked since its last call. */
export function stopwatch() {
  let last = clocks()
  return () => {
    const before = last
    last = clocks()
    // The wall clock also counts other processes, and CPU time also counts V8's helper threads.
    return Math.min(last.wall - before.wall, last.cpu - before.cpu)
  }
}
