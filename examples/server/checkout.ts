import { readFileSync } from 'node:fs'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { formState, param } from 'fastify-param'
import { checkoutTexts } from './checkout-texts.js'
import type { Shop } from './database.js'
import type { Lookups } from './lookups.js'
import { orderDetails } from './orders.js'

const liveChecks = readFileSync(new URL('./views/checkout.js', import.meta.url), 'utf8')

/** A form that comes back with its values and errors until it is right. A script adds live checks, but it works without. */
export function checkoutRoutes(app: FastifyInstance, shop: Shop, lookups: Lookups): void {
  const args = orderDetails(lookups)
    .merge(
      param.set(
        param.new('email').withCheckers(param.trim(), param.textIsEmail()).withLabel('label.email'),
        param
          .new('password')
          .secret()
          .withCheckers(param.charLengthBetween(10, 100))
          .withLabel('label.password')
          .withHelp('hint.password'),
        param.new('again').secret().withLabel('label.again'),
        param.new('terms', 'bool').withCheckers(param.valueEquals(true)).withLabel('label.terms'),
      ),
    )
    .withCheck(
      'again',
      ['password'],
      (again, { password }) => again === password || param.reject('page.differs'),
    )
    .emptyAsMissing()
    .localized()
    .from('form')

  const show = (template: string, request: FastifyRequest, reply: FastifyReply): FastifyReply => {
    const form = formState(request, args)
    const [language = ''] = form.language.split('-')
    // The library has more languages than the shop. In those the page is English, and only its messages are not.
    const page = Object.hasOwn(checkoutTexts, language)
      ? { ...checkoutTexts[language as keyof typeof checkoutTexts].page, language, dir: form.dir }
      : { ...checkoutTexts.en.page, language: 'en', dir: 'ltr' }
    return reply.header('vary', 'Accept-Language').view(template, { form, page, products: shop.catalogue() })
  }

  app.get('/checkout', (request, reply) => show('checkout', request, reply))
  app.get('/checkout.js', (_request, reply) => reply.type('text/javascript').send(liveChecks))
  app.get('/checkout/thanks', (request, reply) => show('thanks', request, reply))

  app.post(
    '/checkout',
    {
      schema: { args, hide: true },
      // Every refusal goes to the error handler, also that of a body which is too large to read.
      config: { param: { errors: 'throw', precognition: true } },
      errorHandler(error, request, reply) {
        if (error.code !== 'FST_PARAM_INVALID') throw error
        return show('checkout', request, reply.code(error.statusCode ?? 400))
      },
    },
    async (request, reply) => {
      const { email, password, lines, address, delivery, note, tip } = request.args
      const user = await shop.addAccount(email, password)
      shop.saveOrder({ user: user.id, lines, address, delivery, note, tip })
      return reply.redirect('/checkout/thanks', 303)
    },
  )
}
