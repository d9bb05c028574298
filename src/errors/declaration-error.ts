/** What kind of mistake a {@link DeclarationError} reports. */
export type DeclarationCode =
  | 'FST_PARAM_BAD_KEY'
  | 'FST_PARAM_BAD_TYPE'
  | 'FST_PARAM_BAD_CHECKER'
  | 'FST_PARAM_BAD_MODIFIER'
  | 'FST_PARAM_BAD_DEFAULT'
  | 'FST_PARAM_BAD_EXAMPLE'
  | 'FST_PARAM_BAD_RULE'
  | 'FST_PARAM_BAD_SET'
  | 'FST_PARAM_BAD_ROUTE'
  | 'FST_PARAM_BAD_OPTION'
  | 'FST_PARAM_BAD_FASTIFY'
  | 'FST_PARAM_CLASH'
  | 'FST_PARAM_BAD_FILE'
  | 'FST_PARAM_BAD_SETTING'
  | 'FST_PARAM_UNUSED_KEY'
  | 'FST_PARAM_NO_TEXT_FORM'

/** A mistake in a declaration, thrown at start-up. `param` is the key concerned, if there is one. */
export class DeclarationError extends Error {
  override readonly name = 'DeclarationError'
  readonly code: DeclarationCode
  readonly param: string | undefined

  constructor(code: DeclarationCode, param: string | undefined, cause: string) {
    super(param === undefined ? cause : `Parameter "${param}": ${cause}`)
    this.code = code
    this.param = param
  }
}
