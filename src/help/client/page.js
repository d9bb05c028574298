import { every, one } from './elements.js'
import { startForm } from './form.js'
import { setSentence } from './sentence.js'

const THEME_KEY = 'fastify-param.theme'

/** The filter hides the routes that lack any of its words in their method, URL, summary or parameter names. */
function startFilter() {
  const input = one(document, '.filter', HTMLInputElement)
  const links = every(document, 'nav li')
  const routes = every(document, '.route').map((section, at) => {
    const words = every(section, 'h2, .summary, .param-head label').map((part) => part.textContent)
    return { text: words.join(' ').toLowerCase(), parts: [section, links[at] ?? section] }
  })
  input.addEventListener('input', () => {
    const wanted = input.value.toLowerCase().split(/\s+/)
    for (const { text, parts } of routes) {
      for (const part of parts) part.hidden = !wanted.every((word) => text.includes(word))
    }
    one(document, '.empty').hidden = links.some((link) => !link.hidden)
  })
}

/**
 * Reads the reader's theme, after storing a new one if given. A browser may forbid storage.
 * @param {string} [theme]
 */
function remember(theme) {
  try {
    if (theme !== undefined) localStorage.setItem(THEME_KEY, theme)
    return localStorage.getItem(THEME_KEY)
  } catch {
    return theme
  }
}

function startTheme() {
  const button = one(document, '.theme')
  const system = matchMedia('(prefers-color-scheme: dark)')
  const { dataset } = document.documentElement
  /** @param {string | null | undefined} theme */
  const apply = (theme) => {
    if (theme) dataset.theme = theme
    button.ariaPressed = String(theme ? theme === 'dark' : system.matches)
  }
  button.addEventListener('click', () => apply(remember(button.ariaPressed === 'true' ? 'light' : 'dark')))
  system.addEventListener('change', () => apply(dataset.theme))
  apply(remember())
}

function startLanguageMenu() {
  const menu = one(document, '.languages', HTMLDetailsElement)
  menu.addEventListener('click', () => {
    for (const link of menu.querySelectorAll('a')) link.hash = location.hash
  })
  menu.addEventListener('keydown', ({ key }) => {
    if (key !== 'Escape') return
    menu.open = false
    one(menu, 'summary').focus()
  })
  document.addEventListener('click', (event) => {
    menu.open &&= event.composedPath().includes(menu)
  })
}

startTheme()
startFilter()
startLanguageMenu()
if (document.dir === 'rtl')
  for (const part of every(document, 'main bdi')) setSentence(part, part.textContent)
for (const form of document.forms) startForm(form)
