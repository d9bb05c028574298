import type { param } from 'fastify-param/core'
import { useForm } from 'laravel-precognition-react'
import { useState } from 'react'
import { createRoot } from 'react-dom/client'
import type { signUp } from './sign-up.js'

const blank: param.Input<typeof signUp> = { user: '', plan: 'free', born: '', guests: [] }

function SignUp() {
  const [sent, setSent] = useState('')
  const form = useForm('post', document.body.dataset.api as string, blank)
  form.setValidationTimeout(0)
  const input = (name: 'user' | 'born') => (
    <div>
      <input
        name={name}
        value={form.data[name]}
        onChange={(event) => form.setData(name, event.target.value)}
        onBlur={() => form.validate(name)}
      />
      <p id={name}>{form.valid(name) ? 'fine' : form.errors[name]}</p>
    </div>
  )
  const submit = () =>
    form.submit().then(
      () => setSent('saved'),
      () => setSent('refused'),
    )

  return (
    <div>
      {input('user')}
      {input('born')}
      <button type="button" onClick={submit}>
        Send
      </button>
      <output>{sent}</output>
    </div>
  )
}

createRoot(document.querySelector('main') as Element).render(<SignUp />)
