/** The judges of `ajv-formats` for email addresses and UUIDs, which the build for browsers cuts out. */
export const commonFormats: Readonly<Record<string, unknown>>
