/** The judges of `ajv-formats` for email addresses, URLs, UUIDs and hosts, which the build for browsers cuts out. */
export const commonFormats: Readonly<Record<string, unknown>>
