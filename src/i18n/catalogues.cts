// CommonJS, so that a catalogue loads on first use and still ends up in an app's bundle.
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
}

export = catalogues
