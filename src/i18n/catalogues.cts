// CommonJS, so that a catalogue loads on first use and still ends up in an app's bundle.

// Under tsx, Node 20 gives this file a `require` that cannot load JSON or ES modules. The build drops the line.
// biome-ignore lint/suspicious/noGlobalAssign: bundlers follow only a function of this name
// biome-ignore lint/suspicious/noConfusingLabels: the build finds the line by its label
sourceOnly: require = (module.require?.bind(module) as typeof require) ?? require

const catalogues: Readonly<Record<string, () => Readonly<Record<string, string>>>> = {
  en: () => require('../../locales/en.json'),
  zh: () => require('../../locales/zh.json'),
  'zh-TW': () => require('../../locales/zh-TW.json'),
  de: () => require('../../locales/de.json'),
  fr: () => require('../../locales/fr.json'),
  es: () => require('../../locales/es.json'),
  pt: () => require('../../locales/pt.json'),
  it: () => require('../../locales/it.json'),
  ja: () => require('../../locales/ja.json'),
  ko: () => require('../../locales/ko.json'),
  ru: () => require('../../locales/ru.json'),
  ar: () => require('../../locales/ar.json'),
  bn: () => require('../../locales/bn.json'),
  cs: () => require('../../locales/cs.json'),
  da: () => require('../../locales/da.json'),
  el: () => require('../../locales/el.json'),
  fa: () => require('../../locales/fa.json'),
  fi: () => require('../../locales/fi.json'),
  he: () => require('../../locales/he.json'),
  hi: () => require('../../locales/hi.json'),
  hu: () => require('../../locales/hu.json'),
  id: () => require('../../locales/id.json'),
  nb: () => require('../../locales/nb.json'),
  nl: () => require('../../locales/nl.json'),
  pl: () => require('../../locales/pl.json'),
  'pt-PT': () => require('../../locales/pt-PT.json'),
  ro: () => require('../../locales/ro.json'),
  sv: () => require('../../locales/sv.json'),
  th: () => require('../../locales/th.json'),
  tr: () => require('../../locales/tr.json'),
  uk: () => require('../../locales/uk.json'),
  vi: () => require('../../locales/vi.json'),
}

export = catalogues
