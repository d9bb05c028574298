/** What stands in for `i18n/app-messages.ts` in a browser, which the plugin's `resources` and `i18next` do not reach. */
export class AppMessages {
  readonly languages: readonly string[] = []

  find(): undefined {
    return undefined
  }
}
