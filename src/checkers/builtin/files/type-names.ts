/** Each row is one format: the sniffer's name for it, and then those that IANA, browsers and Windows use. */
const SAME_FORMAT = `
  image/jpeg image/jpg image/pjpeg
  image/png image/x-png
  image/apng image/vnd.mozilla.apng
  image/bmp image/x-bmp image/x-ms-bmp
  image/x-icon image/vnd.microsoft.icon image/ico
  image/icns image/x-icns
  image/vnd.ms-photo image/jxr
  image/vnd.adobe.photoshop image/x-photoshop application/x-photoshop
  image/x-adobe-dng image/dng
  image/mj2 video/mj2
  audio/mp4 audio/x-m4a audio/m4a audio/x-m4b
  audio/mpeg audio/mp3 audio/x-mp3 audio/x-mpeg
  audio/wav audio/x-wav audio/wave audio/vnd.wave
  audio/flac audio/x-flac
  audio/aac audio/x-aac audio/vnd.dlna.adts
  audio/aiff audio/x-aiff
  audio/midi audio/mid audio/x-midi
  audio/ape audio/x-ape
  audio/wavpack audio/x-wavpack
  audio/vnd.dolby.dd-raw audio/ac3
  audio/x-ms-asf audio/x-ms-wma
  audio/matroska audio/x-matroska
  video/matroska video/x-matroska
  video/vnd.avi video/x-msvideo video/avi video/msvideo
  video/x-ms-asf video/x-ms-wmv
  video/mp2t video/vnd.dlna.mpeg-tts
  application/x-rar-compressed application/vnd.rar application/x-rar
  application/zip application/x-zip-compressed application/x-zip
  application/gzip application/x-gzip
  application/x-bzip2 application/x-bzip
  application/zstd application/x-zstd
  application/java-archive application/x-java-archive
  application/x-deb application/vnd.debian.binary-package application/x-debian-package
  application/x-rpm application/x-redhat-package-manager
  application/x-msdownload application/vnd.microsoft.portable-executable application/x-msdos-program
  application/x-sqlite3 application/vnd.sqlite3
  application/x-shockwave-flash application/vnd.adobe.flash.movie
  application/pdf application/x-pdf
  application/rtf text/rtf
  text/vcard text/x-vcard
  font/woff application/font-woff application/x-font-woff
  font/ttf application/x-font-ttf
  font/otf application/x-font-otf`

const USUAL_NAMES: ReadonlyMap<string, string> = new Map(
  SAME_FORMAT.trim()
    .split('\n')
    .map((row) => row.trim().split(' '))
    .flatMap((names) => names.map((name) => [name, names[0] as string] as const)),
)

/** A format, and the wider one that each of its files also is. */
const WIDER: ReadonlyMap<string, string> = new Map([
  ['image/apng', 'image/png'],
  ['image/heic', 'image/heif'],
  ['image/heic-sequence', 'image/heif-sequence'],
  ['video/x-m4v', 'video/mp4'],
  ['video/mp1s', 'video/mpeg'],
  ['video/mp2p', 'video/mpeg'],
  ['video/x-ms-asf', 'application/vnd.ms-asf'],
  ['audio/x-ms-asf', 'application/vnd.ms-asf'],
  ['audio/ogg', 'application/ogg'],
  ['video/ogg', 'application/ogg'],
  ['application/eps', 'application/postscript'],
])

/** The one name of a format that has several. */
export function usualName(type: string): string {
  return USUAL_NAMES.get(type) ?? type
}

/** Whether a file of one media type is of a wanted one, which may be `image/*` or another name of its format. */
export function isOfType(type: string, wanted: string): boolean {
  // An SVG can hold scripts, so `image/*` lets in no kind of XML unless it is named.
  if (wanted.endsWith('/*')) return type.startsWith(wanted.slice(0, -1)) && !/^image\/.*\+xml$/.test(type)
  const name = usualName(type)
  return [name, WIDER.get(name)].includes(usualName(wanted))
}
