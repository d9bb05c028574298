const OTHER_DIGIT = /[^\P{Nd}0-9]/gu

let digits: Map<string, readonly [ascii: string, system: string]> | undefined

function digitOf(char: string): readonly [ascii: string, system: string] | undefined {
  digits ??= new Map(
    Intl.supportedValuesOf('numberingSystem').flatMap((numberingSystem) => {
      const { format } = new Intl.NumberFormat('en', { numberingSystem })
      return Array.from(
        { length: 10 },
        (_, digit) => [format(digit), [String(digit), numberingSystem]] as const,
      )
    }),
  )
  return digits.get(char)
}

/** The numbering system of a text's first digit beyond ASCII, such as `arab`. */
export function numberingSystemOf(text: string): string | undefined {
  const [char] = text.match(OTHER_DIGIT) ?? []
  return char === undefined ? undefined : digitOf(char)?.[1]
}

/**
 * Text without what a keyboard may or may not give: case, accents, direction marks, and the special forms of
 * digits, spaces, the minus and the apostrophe. Both a person's text and the words of `Intl` pass through it.
 */
export function fold(text: string): string {
  return (
    text
      // Left alone, a superscript or a circled number would become digits, and 10² would be 102.
      .replace(/\p{No}|(?<=\p{Nd})\p{Cf}+(?=\p{Nd})/gu, '\ufffd')
      .normalize('NFKD')
      .toLowerCase()
      .replace(/[\u0300-\u036f]|\p{Cf}/gu, '')
      .replace(OTHER_DIGIT, (char) => digitOf(char)?.[0] ?? char)
      .replaceAll('\u0131', 'i')
      .replaceAll('\u2212', '-')
      .replaceAll('\u2019', "'")
      .replace(/\s+/g, ' ')
  )
}
