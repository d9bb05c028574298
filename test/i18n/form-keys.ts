/** The messages that only a programmer or an operator meets. A catalogue may leave these out, and no others. */
const FOR_PROGRAMMERS = [
  /^(?:body|precognition|schema|document|openapi)\./,
  /^(?:unknown\.in\.|(?:not\.)?fromSchema$|repeated\.name$)/,
  /^encoding\.(?:charset|transfer)/,
  /^type\.(?:field|nested|path|exactJson|leapSecond)/,
  /^range\.(?:document|millisecond)$/,
  /^ambiguous\.(?:epoch|nested|list)$/,
  /^limit\.(?:jsonDepth|yamlSize|pattern)/,
  /^types\.(?:localPath|epoch|flags|describedFlag|bytes|regexp|pathname|null|file\.(?:json|yaml))/,
  /^(?:not\.)?byteLength/,
]

/** A labelled list's length is told in these words too. */
const BORROWED = /^schema\.minItems/

/** Whether a person at a form, or a reader of the help page, can meet the message with this key. */
export const isForPeople = (key: string): boolean =>
  BORROWED.test(key) || !FOR_PROGRAMMERS.some((pattern) => pattern.test(key))
