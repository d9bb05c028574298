import { param } from 'fastify-param/core'

const guest = param.set(param.new('name'), param.new('age', 'uint8'))

/** The form that both ends share. */
export const signUp = param
  .set({
    login: param.new('user').withCheckers(param.trim(), param.charLengthBetween(3, 20)),
    plan: param.new('plan').withCheckers(param.valueIsOneOf('free', 'pro')),
    born: param.new('born', 'date'),
    guests: param.new('guests', guest).list(),
  })
  .emptyAsMissing()
