// Other people's validators, made once: a new one compiles its own large schemas again.
import { Validator } from '@seriousme/openapi-schema-validator'

/** Ajv takes longer to tidy a validator's code than a test takes to run it. The verdicts are the same. */
export const UNTIDIED = { code: { optimize: false } }

/** Validates OpenAPI and Swagger documents. */
export const openApiValidator = new Validator({ ...UNTIDIED })

/** Compiles each schema as a new Ajv would, which knows no `$id` of an earlier one. */
export const compilerOn = (ajv) => (schema) => ajv.removeSchema().compile(schema)
