// Runs one command after another with the built command line. Each ends as a process would: when nothing is left to wait for.
const { bundle } = require('../../../../bin/load.cjs').load()

const { write } = process.stdout

process.on('message', async ({ args, cwd, env, endMark }) => {
  for (const name of Object.keys(process.env)) delete process.env[name]
  Object.assign(process.env, env)
  process.chdir(cwd)
  process.exitCode = undefined
  process.channel.unref()
  const status = await bundle.main(args)
  process.exitCode = status
  process.once('beforeExit', () => {
    // A command that has changed the process for good is its last one.
    if (process.stdout.write !== write) process.exit(status)
    process.chdir(__dirname)
    process.channel.ref()
    for (const stream of [process.stdout, process.stderr])
      stream.removeAllListeners('error').write(`${endMark}${status}`)
  })
})
process.on('disconnect', () => process.exit())
