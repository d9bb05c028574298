import { curlLine } from './curl.js'
import { every, one } from './elements.js'
import { enterExample } from './example.js'
import { inputsOf, restoreInput, showMessages, valuesOf } from './fields.js'
import { clearReply, markField, showReply } from './reply.js'
import { hasDotSegment, planOf } from './request.js'
import { editRows, keepAnchors, resetRows, showBranches } from './rows.js'
import { isSettable, sendPlan } from './send.js'

/** @param {import('./request.js').Plan} plan */
function commandOf(plan) {
  const { lang } = document.documentElement
  return curlLine(plan, lang === document.body.dataset.fallback ? undefined : lang)
}

/**
 * Brings the branches, the curl line, and the notes on what only curl can send, up to date.
 * @param {HTMLElement} form
 */
function refresh(form) {
  showBranches(form)
  const plan = planOf(form, true)
  one(form, '.curl pre').textContent = commandOf(plan)
  // Only a multipart body can carry files, whichever type was chosen.
  const multipart = form.querySelector('option[data-as=multipart]')
  if (plan.isMultipart && multipart instanceof HTMLOptionElement) multipart.selected = true
  for (const field of every(form, '.field:has(.curl-only)')) {
    const { source, key = '' } = field.dataset
    const path = `/${valuesOf(field).join('').replaceAll('?', '')}`
    one(field, '.curl-only').hidden = source === 'header' ? isSettable(key) : !hasDotSegment(path)
  }
}

/** @param {string} text */
async function copyText(text) {
  if (navigator.clipboard !== undefined) return navigator.clipboard.writeText(text)
  // A page served over plain HTTP has no Clipboard API.
  /** @param {ClipboardEvent} event */
  const supply = (event) => {
    event.preventDefault()
    event.clipboardData?.setData('text/plain', text)
  }
  document.addEventListener('copy', supply, { once: true })
  document.execCommand('copy')
  document.removeEventListener('copy', supply)
}

/** @param {HTMLElement} form */
function offerCopy(form) {
  const button = one(form, '.copy')
  const { textContent } = button
  button.addEventListener('click', async () => {
    await copyText(commandOf(planOf(form, false)))
    button.textContent = document.body.dataset.copied ?? ''
    setTimeout(() => Object.assign(button, { textContent }), 1500)
  })
}

/**
 * An input that must be mended first: an empty path segment, or half a date, which would be left out in silence.
 * Every other wrong value is sent, since its error is what the reader came to see.
 * @param {HTMLElement} form
 */
function unsendableInput(form) {
  return every(form, '.field[data-name]')
    .flatMap(inputsOf)
    .find((input) => (input.validity.badInput || input.validity.valueMissing) && input.checkVisibility())
}

/**
 * @param {HTMLElement} form
 * @param {AbortSignal} signal
 */
async function submit(form, signal) {
  const plan = planOf(form, false)
  const failed = document.body.dataset.failed ?? ''
  /** @param {string[]} messages */
  const fail = (...messages) => {
    clearReply(form)
    showMessages(one(form, '.general'), messages)
  }
  if (hasDotSegment(plan.url)) return fail(failed)
  form.ariaBusy = 'true'
  try {
    const response = await sendPlan(plan, signal)
    await showReply(form, response, await response.blob())
  } catch (error) {
    if (!signal.aborted) fail(failed, String(error))
  } finally {
    form.ariaBusy = null
  }
}

/**
 * Makes a route's try-it form work.
 * @param {HTMLFormElement} form
 */
export function startForm(form) {
  let sending = new AbortController()
  form.addEventListener('submit', (event) => {
    event.preventDefault()
    // A second click must not place a second order.
    if (form.ariaBusy || unsendableInput(form)?.reportValidity() === false) return
    sending = new AbortController()
    void submit(form, sending.signal)
  })
  form.addEventListener('input', ({ target }) => {
    const field = /** @type {HTMLElement} */ (target).closest('.field')
    if (field instanceof HTMLElement) markField(field, [])
    refresh(form)
  })
  form.addEventListener('click', ({ target }) => {
    if (target instanceof HTMLButtonElement && editRows(target)) refresh(form)
  })
  form.addEventListener('reset', () => {
    sending.abort()
    resetRows(form)
    for (const field of every(form, '.field')) restoreInput(field)
    clearReply(form)
    // The inputs change only after this event.
    setTimeout(refresh, 0, form)
  })
  for (const button of every(form, '[data-example]')) {
    button.addEventListener('click', () => {
      enterExample(form, JSON.parse(button.dataset.example ?? '[]'))
      clearReply(form)
      refresh(form)
      one(form, '.send').focus()
    })
  }
  offerCopy(form)
  keepAnchors(form)
  resetRows(form)
  refresh(form)
}
