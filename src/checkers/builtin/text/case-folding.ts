/**
 * Normalizing sorts each run of combining marks in quadratic time, so 200 kB of them would block
 * the server for many seconds. No real text has more than 30 in a row (Unicode's stream-safe limit).
 */
export function isSafeToNormalize(text: string): boolean {
  return !/[\p{M}\p{Grapheme_Extend}]{31}/u.test(text)
}

/**
 * Text without case, by Unicode's full folding: ß equals SS, and ς equals σ. Composed and
 * decomposed accents are equal too. Dotless ı stays apart from i, as Unicode has it.
 */
export function foldCase(text: string): string {
  if (!/[^\0-\x7f]/.test(text)) return text.toLowerCase()
  const fold = (part: string): string => part.toLowerCase().toUpperCase().toLowerCase()
  const foldAll = (all: string): string => all.split('ı').map(fold).join('ı').replaceAll('ς', 'σ')
  return isSafeToNormalize(text) ? foldAll(text.normalize('NFD')).normalize('NFC') : foldAll(text)
}
