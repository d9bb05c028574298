// Where two rules meet, some languages inflect the first verb or say "must" only once, which no template can do.

type Rewrite = readonly [pattern: RegExp, replacement: string]

// Only verbs that end in する are listed: 試してください would not become 試するか.
const JAPANESE_VERB = '(に|入力|指定|選択|送信|チェック)してください'

/** A Korean demand, as it ends a sentence and as a bare stem, before "or" and before "and". */
function koreanDemand(ending: string, stem: string): Rewrite[] {
  // A bare stem takes its mood from the last verb, so before a prohibition it would be forbidden too.
  const before = (joint: string): RegExp =>
    new RegExp(`${ending}야 합니다\\. ${joint} (?=.*야 합니다(?:\\(.*)?\\)?$)`)
  return [
    [before('또는'), `${stem}거나, `],
    [before('또한'), `${stem}고 `],
  ]
}

// Only "or" gets a comma: with no brackets, that is what shows that "and" binds more tightly.
const REWRITES: Readonly<Record<string, readonly Rewrite[]>> = {
  ar: [[/^(يجب .*(?:، أو | و))يجب /, '$1']],
  ja: [
    [new RegExp(`${JAPANESE_VERB}。または、(?!.*ないでください$)`), '$1するか、'],
    [new RegExp(`${JAPANESE_VERB}。また、`), '$1したうえで'],
  ],
  ko: [
    ...koreanDemand('(?:이어|(?<!하)여)', '이'),
    ...koreanDemand('해', '하'),
    ...koreanDemand('커', '크'),
    ...koreanDemand('(작|않|길|두)[아어]', '$1'),
    [/야 합니다\. 또한 /, '야 하고 '],
    [/수 없습니다\. 또한 /, '수 없고 '],
  ],
  zh: [[/^(必[须須].*，或者)(?:必[须須]|(不)[能可](?=[大小少超早晚]))/, '$1$2']],
}

/** Two rules that `joined.and` or `joined.or` has put side by side, as one sentence. Other wordings stay as they are. */
export function smoothJoint(language: string, text: string): string {
  const [primary = ''] = language.split('-', 1)
  const rewrites = Object.hasOwn(REWRITES, primary) ? (REWRITES[primary] as readonly Rewrite[]) : []
  return rewrites.reduce((joined, [pattern, replacement]) => joined.replace(pattern, replacement), text)
}
