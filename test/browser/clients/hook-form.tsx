import { standardSchemaResolver } from '@hookform/resolvers/standard-schema'
import { useState } from 'react'
import { createRoot } from 'react-dom/client'
import { useForm } from 'react-hook-form'
import { signUp } from './sign-up.js'

const resolver = standardSchemaResolver(signUp.standard({ lang: document.documentElement.lang }))

function SignUp() {
  const [sent, setSent] = useState('')
  const { register, handleSubmit, formState } = useForm({ resolver })
  const { errors } = formState
  // @ts-expect-error A misspelt field does not compile.
  void (() => register('guests.0.agee'))
  // @ts-expect-error Nor does the handler's name for a field.
  void (() => register('login'))

  return (
    <form
      onSubmit={handleSubmit(({ login, born, guests }) =>
        setSent(`${login} ${born.getUTCFullYear()} ${(guests[0]?.age ?? 0) + 1}`),
      )}
    >
      <input {...register('user')} />
      <input {...register('plan')} />
      <input {...register('born')} />
      <input {...register('guests.0.name')} />
      <input {...register('guests.0.age')} />
      <p id="user">{errors.user?.message}</p>
      <p id="age">{errors.guests?.[0]?.age?.message}</p>
      <button type="submit">Send</button>
      <output>{sent}</output>
    </form>
  )
}

createRoot(document.querySelector('main') as Element).render(<SignUp />)
