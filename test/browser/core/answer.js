import { ownCode } from '../../released/own-code.js'
import { plain } from '../../released/plain.js'

const thrown = ({ code, name, message }) => ({ throws: code ?? name, message })
const shown = (result) =>
  result.ok ? { value: plain(result.value), sources: plain(result.sources) } : plain(result)

async function attempt(work) {
  try {
    return shown(await work())
  } catch (error) {
    return thrown(error)
  }
}

/** What a case gives, on a server or in a browser. `before` and `after` are what `parseSync` gives around `parse`. */
export async function answer(param, { declare, inputs, options }) {
  let set
  try {
    set = declare(
      param,
      ownCode(param, () => {}),
    )
  } catch (error) {
    return { parsed: inputs.map(() => thrown(error)) }
  }
  const sync = () => attempt(() => set.parseSync(inputs[0](), options))
  const before = await sync()
  const parsed = []
  for (const input of inputs) parsed.push(await attempt(() => set.parse(input(), options)))
  return { before, parsed, after: await sync() }
}
