import { Message } from '../../i18n/message.js'

/** The words with which the app's own function has refused a value. They may quote that value. */
export class Answer extends Message {
  readonly #about: unknown

  constructor({ content, form }: Message, about: unknown) {
    super(content, form)
    this.#about = about
  }

  /** The value that the function was shown. */
  about(): unknown {
    return this.#about
  }
}
