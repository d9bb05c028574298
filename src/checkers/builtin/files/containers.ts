// The sniffer names a container by its first bytes, so it calls a voice memo a video. What is inside says more.

import { latin1Text } from '../../../platform/node.js'
import { readBytes } from './signature.js'

/** The most boxes that are looked at in one file. */
const MAX_BOXES = 64

/** The way from the top of an MP4 file to the box that says what a track holds. */
const PATH_TO_HANDLER = ['moov', 'trak', 'mdia', 'hdlr']

/** What each track of an MP4 file holds, such as `soun` or `vide`; nothing if not all could be found. */
async function tracksOf(file: Blob): Promise<string[] | undefined> {
  const tracks: string[] = []
  let boxes = 0
  const walk = async (start: number, end: number, depth: number): Promise<boolean> => {
    for (let at = start; at + 8 <= end; ) {
      if (++boxes > MAX_BOXES) return false
      const header = new Uint8Array(20)
      header.set(await readBytes(file, at, at + header.length))
      const view = new DataView(header.buffer)
      // A size of 1 means that a wider one follows, and 0 that the box runs to the end.
      const isWide = view.getUint32(0) === 1
      const size = isWide ? Number(view.getBigUint64(8)) : view.getUint32(0) || end - at
      const name = latin1Text(header, 4, 8)
      if (name === PATH_TO_HANDLER[depth]) {
        if (name === 'hdlr') tracks.push(latin1Text(header, 16, 20))
        else if (!(await walk(at + (isWide ? 16 : 8), Math.min(at + size, end), depth + 1))) return false
        if (name !== 'trak') break
      }
      at += size
    }
    return true
  }
  return (await walk(0, file.size, 0)) ? tracks : undefined
}

/** A Matroska element that names the codec of a video track. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: its length may take eight bytes.
const VIDEO_CODEC = /\x86(?:[\x83-\xbf]|[\x01\x10\x20\x40]\0{0,6}[\x03-\x3f])V_[A-Z]/

async function isSoundOnly(file: Blob, head: Uint8Array, found: string): Promise<boolean> {
  if (/^video\/(?:webm|matroska)$/.test(found)) return !VIDEO_CODEC.test(latin1Text(head))
  const tracks = /^video\/(?:mp4|3gpp2?)$/.test(found) ? await tracksOf(file) : undefined
  return tracks?.includes('soun') === true && !tracks.includes('vide')
}

/** A HEIF file may start with the general brand, and name its codec only among the further ones. */
function codecOfHeif(head: Uint8Array, found: string): string[] {
  const end = Math.min(new DataView(head.buffer, head.byteOffset).getUint32(0), 256)
  const brands: string[] = latin1Text(head, 8, end).match(/.{4}/gs) ?? []
  if (brands.some((brand) => /^avi[fs]$/.test(brand))) return ['image/avif']
  return brands.some((brand) => /^he[iv][cx]$/.test(brand)) ? [found.replace('heif', 'heic')] : []
}

/** The further media types of a file in which the sniffer found a container. `head` is its first bytes. */
export async function typesInside(file: Blob, head: Uint8Array, found: string): Promise<string[]> {
  if (found.startsWith('image/heif')) return codecOfHeif(head, found)
  if (found === 'audio/ogg') return latin1Text(head, 28, 36) === 'OpusHead' ? ['audio/opus'] : []
  return (await isSoundOnly(file, head, found)) ? [found.replace('video', 'audio')] : []
}
