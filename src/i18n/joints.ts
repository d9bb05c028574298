// Where two rules meet, some languages inflect the first verb or say "must" only once, which no template can do.

type Rewrite = readonly [pattern: RegExp, replacement: string]

// Only verbs that end in する are listed: 試してください would not become 試するか.
const JAPANESE_VERB = '(に|入力|指定|選択|送信|チェック)してください'

/** A Korean demand before "or", as it ends a sentence and as a bare stem. */
function koreanOr(ending: string, stem: string): Rewrite {
  // Before a prohibition the sentences stay apart, or its "not" would cover both.
  return [new RegExp(`${ending}야 합니다\\. 또는 (?=.*야 합니다(?:\\(.*)?\\)?$)`), `${stem}거나 `]
}

const REWRITES: Readonly<Record<string, readonly Rewrite[]>> = {
  ar: [[/^(يجب .*، (?:أو |و))يجب /, '$1']],
  ja: [
    [new RegExp(`${JAPANESE_VERB}。または、(?!.*ないでください$)`), '$1するか、'],
    [new RegExp(`${JAPANESE_VERB}。また、`), '$1し、'],
  ],
  ko: [
    koreanOr('(?:이어|(?<!하)여)', '이'),
    koreanOr('해', '하'),
    koreanOr('커', '크'),
    koreanOr('(작|않|길|두)[아어]', '$1'),
    [/야 합니다\. 또한 /, '야 하고, '],
    [/수 없습니다\. 또한 /, '수 없고, '],
  ],
  zh: [[/^(必[须須].*，或者)(?:必[须須]|(不)[能可](?=[大小少超早晚]))/, '$1$2']],
}

/** Two rules that `joined.and` or `joined.or` has put side by side, as one sentence. Other wordings stay as they are. */
export function smoothJoint(language: string, text: string): string {
  const [primary = ''] = language.split('-', 1)
  const rewrites = Object.hasOwn(REWRITES, primary) ? (REWRITES[primary] as readonly Rewrite[]) : []
  return rewrites.reduce((joined, [pattern, replacement]) => joined.replace(pattern, replacement), text)
}
