// What a writing system needs around the values that are put into a sentence.

const RIGHT_TO_LEFT = /^(?:ar|ckb|dv|fa|he|ps|sd|ug|ur|yi)(?:-|$)/i
const DIRECTION_CONTROLS = /[\u202A-\u202E\u2066-\u2069]/g
/** A placeholder, which is left alone, or a run of ASCII such as a date, an offset or a path. */
const PLACEHOLDER_OR_LITERAL = /\{\{[^{}]*\}\}|[+=%~/.]*\w(?:[\w+=%~/.:,[\]-]*[\w\]])?/g

/** Whether a language is written from right to left. */
export function isRightToLeft(language: string): boolean {
  return RIGHT_TO_LEFT.test(language)
}

/** A value that keeps its own direction in right-to-left text, where `2024-03-01` would show as `01-03-2024`. */
export function isolate(text: string): string {
  // A control in a client's text could end the isolate early.
  return /^\d*$/.test(text) ? text : `\u2068${text.replace(DIRECTION_CONTROLS, '')}\u2069`
}

/** A right-to-left template with its example values isolated, so that catalogues hold no invisible characters. */
export function isolateLiterals(template: string): string {
  return template.replace(PLACEHOLDER_OR_LITERAL, (run) => (/^\{\{|^[a-z]+$/i.test(run) ? run : isolate(run)))
}

/** A text with its first letter in upper case. */
export function capitalize(text: string): string {
  return text.replace(/^\p{Ll}/u, (letter) => letter.toUpperCase())
}

/** Korean particles in their two-way spelling, each with its form after a consonant and after a vowel. */
const PARTICLES: Readonly<Record<string, readonly [string, string]>> = {
  '은(는)': ['은', '는'],
  '이(가)': ['이', '가'],
  '을(를)': ['을', '를'],
  '과(와)': ['과', '와'],
  '(으)로': ['으로', '로'],
  // The copula's long form is correct after any sound, so it needs no two-way spelling.
  이어야: ['이어야', '여야'],
}
const WORD_AND_PARTICLE = /([가-힣\d])([”’"')\]]*)(은\(는\)|이\(가\)|을\(를\)|과\(와\)|\(으\)로|이어야)/g
const DIGITS_AS_READ = '영일이삼사오육칠팔구'
const FINAL_RIEUL = 8

/** Korean text with each two-way particle settled by the sound before it. After Latin letters both forms stay. */
export function chooseParticles(text: string): string {
  return text.replace(WORD_AND_PARTICLE, (_, last: string, closers: string, particle: string) => {
    const final = ((DIGITS_AS_READ[Number(last)] ?? last).charCodeAt(0) - 0xac00) % 28
    const isOpen = final === 0 || (final === FINAL_RIEUL && particle === '(으)로')
    return `${last}${closers}${PARTICLES[particle]?.[Number(isOpen)]}`
  })
}
