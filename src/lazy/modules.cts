// Heavy dependencies load on first use. This file is CommonJS because `require` is the one way to
// load that is lazy, synchronous and followed by bundlers.

// Under tsx, Node 20 gives this file a `require` that cannot load JSON or ES modules. The build drops the line.
// biome-ignore lint/suspicious/noGlobalAssign: bundlers follow only a function of this name
// biome-ignore lint/suspicious/noConfusingLabels: the build finds the line by its label
sourceOnly: require = (module.require?.bind(module) as typeof require) ?? require

function once<T>(load: () => T): () => T {
  let loaded: { module: T } | undefined
  return () => {
    loaded ??= { module: load() }
    return loaded.module
  }
}

interface NativeRe2 {
  new (pattern: string, flags: string): { test(text: string): boolean }
}

function loadAddon(): NativeRe2 | undefined {
  // A computed name keeps bundlers away from the native binary.
  const name = ['re', '2'].join('')
  try {
    return require(name)
  } catch {
    return undefined
  }
}

const modules = {
  ajv: once((): typeof import('ajv') => require('ajv')),
  ajv2019: once((): typeof import('ajv/dist/2019.js') => require('ajv/dist/2019.js')),
  ajvEqual: once((): ((a: unknown, b: unknown) => boolean) => require('ajv/dist/runtime/equal.js').default),
  ajvFormats: once((): typeof import('ajv-formats') => require('ajv-formats')),
  formats: once((): typeof import('ajv-formats/dist/formats.js') => require('ajv-formats/dist/formats.js')),
  i18next: once((): typeof import('i18next') => require('i18next')),
  levenshtein: once((): typeof import('fastest-levenshtein') => require('fastest-levenshtein')),
  lruCache: once((): typeof import('lru-cache', { with: { 'resolution-mode': 'import' }}) =>
    require('lru-cache'),
  ),
  negotiator: once((): typeof import('negotiator') => require('negotiator')),
  papaparse: once((): typeof import('papaparse') => require('papaparse')),
  querystring: once((): typeof import('fast-querystring') => require('fast-querystring')),
  re2: once(loadAddon),
  re2js: once((): typeof import('re2js') => require('re2js')),
  typebox: once((): typeof import('@sinclair/typebox', { with: { 'resolution-mode': 'import' }}) =>
    require('@sinclair/typebox'),
  ),
  typeboxValue: once((): typeof import('@sinclair/typebox/value', { with: { 'resolution-mode': 'import' }}) =>
    require('@sinclair/typebox/value'),
  ),
  yaml: once((): typeof import('yaml') => require('yaml')),
}

export = modules
