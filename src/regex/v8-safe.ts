const LITERAL = String.raw`[\w !"#%&',/:;<=>@~-]|\\[$()*+./?[\\\]^{|}-]`
const CLASS = String.raw`\[(?:[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d|[\w !#$%&*+,./:=?@~]|\\[dw.-])+-?\]`
const COUNT = String.raw`0|[1-9]\d{0,2}`
const PIECE = new RegExp(
  String.raw`(${LITERAL}|\\[dw]|${CLASS})(?:([*+?])|\{(${COUNT})(,(${COUNT})?)?\})?`,
  'y',
)
const MAX_LENGTH = 200

const charactersByAtom = new Map<string, bigint>()

/** The ASCII characters that an atom matches, one bit each; none if it is malformed. */
function charactersOf(atom: string): bigint {
  let bits = charactersByAtom.get(atom)
  if (bits !== undefined) return bits
  bits = 0n
  // To Go, `[:` opens a named class, and a hyphen after a range or an escape can start a range.
  if (!/^\[:|\\[dw.-]-./.test(atom)) {
    try {
      const pattern = new RegExp(atom)
      for (let code = 0; code < 128; code++)
        if (pattern.test(String.fromCharCode(code))) bits |= 1n << BigInt(code)
    } catch {
      // A range out of order, such as [z-a]: RE2 will word the error.
    }
  }
  if (charactersByAtom.size >= 500) charactersByAtom.clear()
  charactersByAtom.set(atom, bits)
  return bits
}

/**
 * Whether V8 may run a pattern in RE2's place. That holds for `^`, then ASCII literals and classes
 * with plain repeats, then perhaps `$`, if no repeat shares a character with what may follow it.
 * Each character then has one way to match, so backing out of a repeat fails at once and the time
 * is linear; and every such piece means the same in both syntaxes.
 */
export function isSafeOnV8(source: string): boolean {
  if (source[0] !== '^' || source.length > MAX_LENGTH) return false
  let open = 0n
  let at = 1
  while (at < source.length && source.slice(at) !== '$') {
    PIECE.lastIndex = at
    const piece = PIECE.exec(source)
    if (piece === null) return false
    at = PIECE.lastIndex
    const [, atom = '', sign, from, comma, to] = piece
    const min = sign === undefined ? Number(from ?? 1) : Number(sign === '+')
    if (to !== undefined && Number(to) < min) return false
    const characters = charactersOf(atom)
    if (characters === 0n || (characters & open) !== 0n) return false
    if (min > 0) open = 0n
    if (sign !== undefined || comma !== undefined) open |= characters
  }
  return true
}
