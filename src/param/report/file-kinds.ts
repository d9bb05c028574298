import { type Message, say } from '../../i18n/message.js'

/** The formats whose subtype is not the name that people know them by. */
const NAMES: Readonly<Record<string, string>> = {
  plain: 'TXT',
  msword: 'DOC',
  'ms-excel': 'XLS',
  'ms-powerpoint': 'PPT',
  'openxmlformats-officedocument.wordprocessingml.document': 'DOCX',
  'openxmlformats-officedocument.spreadsheetml.sheet': 'XLSX',
  'openxmlformats-officedocument.presentationml.presentation': 'PPTX',
  'oasis.opendocument.text': 'ODT',
  'oasis.opendocument.spreadsheet': 'ODS',
  'oasis.opendocument.presentation': 'ODP',
  'microsoft.icon': 'ICO',
  'tab-separated-values': 'TSV',
  'octet-stream': 'BIN',
  quicktime: 'MOV',
  msvideo: 'AVI',
  matroska: 'MKV',
  calendar: 'ICS',
}

/** A media type as people call it: "PNG" for `image/png`, and "image" for `image/*`. */
export function fileKind(mediaType: string): Message | string {
  const [family = '', subtype = ''] = mediaType.split('/')
  if (subtype === '*')
    return ['image', 'audio', 'video', 'text'].includes(family) ? say(`fileKind.${family}`) : family
  if (mediaType === 'audio/mpeg') return 'MP3'
  const name = subtype.replace(/^(?:x-|vnd\.)|(?:-compressed|\+\w+)$/g, '')
  return Object.hasOwn(NAMES, name) ? (NAMES[name] as string) : name.replace(/^.*\./, '').toUpperCase()
}
