import { isUtf8 } from 'node:buffer'
import { say, series } from '../../i18n/message.js'
import { demand } from '../core/bind-error.js'
import { bindInner, builtIn, type Checker } from '../core/checker.js'
import { COUNT, reshape, TEXT } from '../core/target.js'
import { worded } from '../core/wording.js'
import { measuring, sizeSamples } from './parts.js'

/**
 * The file's size in bytes passes this checker.
 * @example param.fileSize(param.valueAtMost(1_000_000))
 */
export const fileSize: (checker: Checker<number, unknown>) => Checker<File> = builtIn(
  'fileSize',
  ['file'],
  ['checker: checker'],
  (target, checker) => {
    const step = bindInner(checker, reshape(target, COUNT))
    const resize = (like: File, size: number): File =>
      new File([like.slice(0, size), ' '.repeat(Math.max(0, size - like.size))], like.name, {
        type: like.type,
      })
    return {
      ...measuring<File>('fileSize', say('part.fileSize'), step, (file) => file.size),
      samples: (like) => sizeSamples(step, like.size, 2 ** 26).map((size) => resize(like, size)),
    }
  },
)

/** The file's name passes this checker. */
export const fileName: (checker: Checker<string, unknown>) => Checker<File> = builtIn(
  'fileName',
  ['file'],
  ['checker: checker'],
  (target, checker) => {
    const step = bindInner(checker, reshape(target, TEXT))
    return {
      ...measuring<File>('fileName', say('part.fileName'), step, (file) => file.name),
      samples: (like) =>
        (step.behaviour.samples?.(like.name) ?? []).map(
          (name) => new File([like], name as string, { type: like.type }),
        ),
    }
  },
)

/** Text formats whose first bytes may look like XML, or may not. */
const XML = /^(?:text|application)\/xml$|\+xml$/

const SHORT_SIGNATURE = /^(?:image|audio|video)\/|msdownload|shockwave/

/** A file's media type by its signature, or by the client's word where the format has no signature. */
async function typeOf(file: File): Promise<string | undefined> {
  const { fileTypeFromBuffer, supportedMimeTypes } = await import('file-type')
  const claimed = file.type.split(';', 1)[0]?.trim() as string
  const bytes = new Uint8Array(await file.arrayBuffer())
  // The sniffer throws on some truncated containers, and takes a UTF-16 mark for MPEG audio.
  const isUtf16 = bytes[0] === 0xff && bytes[1] === 0xfe
  const found = isUtf16 ? undefined : await fileTypeFromBuffer(bytes).catch(() => undefined)
  if (XML.test(claimed) && (found === undefined || found.mime === 'application/xml')) {
    const head = new TextDecoder(isUtf16 ? 'utf-16le' : 'utf-8').decode(bytes.subarray(0, 4096))
    return (claimed === 'image/svg+xml' ? /<svg[\s>]/ : /^\s*</).test(head) ? claimed : undefined
  }
  // Short signatures turn up in ordinary text: a table that starts with "BMI" is no bitmap.
  const isChance =
    claimed.startsWith('text/') &&
    SHORT_SIGNATURE.test(found?.mime ?? '') &&
    isUtf8(bytes) &&
    !bytes.includes(0)
  if (found !== undefined && !isChance) return found.mime.split(';', 1)[0]
  // Every binary image, audio and video format has a signature, whatever name the client gives it.
  return supportedMimeTypes.has(claimed) || /^(?:image|audio|video)\//.test(claimed) ? undefined : claimed
}

/**
 * The file is of one of these media types, judged by its content where the format has a signature.
 * @example param.fileTypeIsOneOf('image/png', 'image/jpeg')
 */
export const fileTypeIsOneOf: (...types: string[]) => Checker<File> = builtIn(
  'fileTypeIsOneOf',
  ['file'],
  ['...types: text'],
  (_target, ...given) => {
    demand(
      given.length > 0 && given.every((type) => /^[\w.+-]+\/(?:[\w.+-]+|\*)$/.test(type)),
      'needs media types such as "image/png" or "image/*"',
    )
    const types = given.map((type) => type.toLowerCase())
    const isListed = (type: string | undefined): boolean => {
      // An SVG can hold scripts, so `image/*` does not let one in unless it is named.
      const family = type === 'image/svg+xml' ? type : `${type?.split('/', 1)[0]}/*`
      return type !== undefined && (types.includes(type) || types.includes(family))
    }
    return {
      test: (file, scope) => scope.watch(typeOf(file)).then(isListed),
      rule: worded('fileTypeIsOneOf', () => ({ types: series('or', types) })),
      choices: types.map((value) => ({ value })),
      samples: (like) => [
        new File(['text'], like.name, { type: types[0] }),
        new File(['text'], like.name, { type: 'application/x-other' }),
      ],
    }
  },
)
