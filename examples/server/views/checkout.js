// Shows the server's errors for the fields that have been changed, while the form is still filled in.
const form = document.querySelector('form')
// The messages may be in another language than the page.
const { lang, dir } = document.getElementById('lines-error')
const changed = new Set()
let underWay

function show(input, messages = []) {
  const id = `${input.name}-error`
  const others = (input.getAttribute('aria-describedby') ?? '').split(' ').filter((one) => one && one !== id)
  const isWrong = messages.length > 0
  input.setAttribute('aria-invalid', String(isWrong))
  input.setAttribute('aria-describedby', [...others, ...(isWrong ? [id] : [])].join(' '))
  const shown = document.getElementById(id)
  if (shown?.textContent === messages.join(' ')) return
  shown?.remove()
  if (!isWrong) return
  const error = { id, className: 'error', role: 'alert', textContent: messages.join(' ') }
  input.parentElement.append(Object.assign(document.createElement('p'), error, { lang, dir }))
}

async function check(signal) {
  const inputs = [...changed]
  const reply = await fetch(form.action, {
    method: 'POST',
    headers: {
      'Param-Messages': 'short',
      Precognition: 'true',
      'Precognition-Validate-Only': inputs.map(({ name }) => name).join(),
    },
    body: new URLSearchParams(new FormData(form)),
    signal,
  })
  if (reply.status !== 204 && reply.status !== 422) return
  const { errors } = reply.status === 422 ? await reply.json() : { errors: {} }
  for (const input of inputs) show(input, errors[input.name])
}

form.addEventListener('change', ({ target }) => {
  changed.add(target)
  underWay?.abort()
  underWay = new AbortController()
  // A check that fails changes nothing, since sending the form checks it all.
  check(underWay.signal).catch(() => {})
})
