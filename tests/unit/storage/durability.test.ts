// Runs the shared tests of saving presets under crashes and competing writers, with plain Node processes.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { testSaving } from '../../support/saving'

testSaving((...args) => {
  const child = spawn(process.execPath, args)
  let output = ''
  child.stdout.on('data', (data) => {
    output += data
  })
  return { child, lines: once(child, 'close').then(() => output.split('\n').filter(Boolean)) }
})
