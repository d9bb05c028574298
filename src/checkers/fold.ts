/**
 * Text without case, by Unicode's full folding: ß equals SS, and ς equals σ. Composed and
 * decomposed accents are equal too. Dotless ı stays apart from i, as Unicode has it.
 */
export function foldCase(text: string): string {
  if (!/[^\0-\x7f]/.test(text)) return text.toLowerCase()
  const fold = (part: string): string => part.toLowerCase().toUpperCase().toLowerCase()
  return text.normalize('NFD').split('ı').map(fold).join('ı').replaceAll('ς', 'σ').normalize('NFC')
}
