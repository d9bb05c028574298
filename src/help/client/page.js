import { every, one } from './elements.js'
import { startForm } from './form.js'
import { setSentence } from './sentence.js'

const THEME_KEY = 'fastify-param.theme'

/** The filter hides the routes that lack any of its words in their method, URL, summary or parameter names. */
function startFilter() {
  const input = one(document, '.filter', HTMLInputElement)
  const links = every(document, '.routes li')
  const sections = every(document, '.route')
  const routes = links.map((link, at) => {
    const section = sections[at] ?? link
    const names = every(section, '.param-head label').map((label) => label.textContent)
    const text = [link.textContent, link.dataset.words, ...names].join(' ').toLowerCase()
    return { text, parts: [section, link] }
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

/** In the index of a large app, the anchor of a route or of its parameter leads on to the route's own page. */
function followAnchor() {
  const [id = ''] = location.hash.slice(1).split('--')
  const link = document.getElementById(id)?.querySelector('li[id] > a')
  if (link instanceof HTMLAnchorElement && link.parentElement?.id === id)
    location.replace(link.href + location.hash)
}

if (document.body.matches('.index')) {
  followAnchor()
  addEventListener('hashchange', followAnchor)
}
startTheme()
startFilter()
startLanguageMenu()
if (document.dir === 'rtl')
  for (const part of every(document, 'main bdi')) setSentence(part, part.textContent)
for (const form of document.forms) startForm(form)
