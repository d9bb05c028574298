// CommonJS, so that a catalogue loads on first use and still ends up in an app's bundle.
const catalogues: Readonly<Record<string, () => Readonly<Record<string, string>>>> = {
  en: () => require('../../locales/en.json'),
  zh: () => require('../../locales/zh.json'),
  de: () => require('../../locales/de.json'),
  ar: () => require('../../locales/ar.json'),
}

export = catalogues
