import { BUNDLER_NAMES, bundle, newProject, SIGN_UP } from './bundles.js'
import { printTable } from './figures.js'

const WITH_ZOD = `
  globalThis.signUp = z
    .object({
      email: z.string().trim().pipe(z.email()),
      password: z.string().min(8),
      again: z.string(),
      plan: z.enum(['free', 'team']).default('free'),
      born: z.coerce.date().refine((born) => born < new Date()),
      handle: z.string().regex(/^[a-z][a-z0-9_]*$/),
      guests: z.array(z.object({ name: z.string(), age: z.coerce.number().int().min(0) })).max(5),
    })
    .refine(({ again, password }) => again === password, { path: ['again'], error: 'differs' })`

const FORMS = {
  "import { param } from 'fastify-param'": SIGN_UP,
  "import * as param from 'fastify-param/param'": SIGN_UP,
  "import { z } from 'zod'": WITH_ZOD,
  "import * as z from 'zod'": WITH_ZOD,
}

const folder = await newProject('size')
const rows = []
for (const [line, form] of Object.entries(FORMS)) {
  const row = [`\`${line}\``]
  for (const bundler of BUNDLER_NAMES)
    row.push(((await bundle(bundler, folder, line + form)).firstLoad / 1000).toFixed(1))
  rows.push(row)
}
printTable('The first load of a sign-up form in a browser, in gzipped kB', ['', ...BUNDLER_NAMES], rows)
