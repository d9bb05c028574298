import Sval from 'sval'

/**
 * What the build for browsers gives Ajv in place of `new Function`, which a Content-Security-Policy forbids.
 * Interpreting Ajv's own code is slower, but finds exactly the faults that the server finds.
 */
export function interpret(...parts: string[]): unknown {
  const interpreter = new Sval({ ecmaVer: 'latest', sourceType: 'script', sandBox: true })
  interpreter.run(`exports.made = function (${parts.slice(0, -1)}) {${parts.at(-1)}\n}`)
  return interpreter.exports.made
}
