export const MULTIPART = { 'content-type': 'multipart/form-data; boundary=boundary' }

/** A multipart body. Each part is what follows `form-data; ` in its headers, and its content. */
export function multipartBody(...parts) {
  const pieces = parts.flatMap(([disposition, content]) => [
    `--boundary\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n`,
    content,
    '\r\n',
  ])
  return Buffer.concat([...pieces, '--boundary--\r\n'].map((piece) => Buffer.from(piece)))
}
