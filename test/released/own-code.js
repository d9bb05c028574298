import { plain } from './plain.js'

const isBad = (value) => /"bad"|\b13\b/i.test(JSON.stringify(plain(value)))

/** An app's own checkers, lookups, rules and type. Each notes its calls, and refuses what holds `bad` or 13. */
export function ownCode(param, note) {
  const judge = (name, pass = () => true) => {
    return (...given) => {
      const { key } = given.pop()
      note(`${name} of "${key}": ${JSON.stringify(given.map(plain))}`)
      return isBad(given[0]) ? param.reject('not this one') : pass(given[0])
    }
  }
  const replace = (value) => param.replace({ replaced: value })
  const slow = (check) => async (value, context) => check(value, context)
  return {
    checker: (id) => param.newChecker(judge(`checker ${id}`)),
    replacer: (id) => param.newChecker(judge(`replacer ${id}`, replace)),
    lookup: (id) => param.newChecker(slow(judge(`lookup ${id}`)), { status: 404, code: 'missing' }),
    loader: (id) => param.newChecker(slow(judge(`loader ${id}`, replace))),
    promiser: (id) => param.newChecker((...given) => Promise.resolve(judge(`promiser ${id}`)(...given))),
    rule: (id) => param.newRule(judge(`rule ${id}`)),
    slowRule: (id) => param.newRule(slow(judge(`slowRule ${id}`))),
    check: (id) => judge(`check ${id}`),
    replacingCheck: (id) => judge(`replacingCheck ${id}`, replace),
    slowCheck:
      (id) =>
      async (...given) =>
        judge(`slowCheck ${id}`)(...given),
    type: param.newType({
      name: 'own',
      description: 'a word',
      parse: (text) => (isBad(text) ? undefined : `<${text}>`),
      format: String,
    }),
    standard: {
      version: 1,
      vendor: 'own',
      validate: (value) => (isBad(value) ? { issues: [{ message: 'not this one' }] } : { value }),
    },
  }
}
