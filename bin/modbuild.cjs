#!/usr/bin/env node
const { load } = require('./load.cjs')

const { bundle, saveCodeCache } = load()
bundle.main(process.argv.slice(2)).then((/** @type {number} */ code) => {
  process.exitCode = code
  saveCodeCache(code)
  // With nothing left to run or to print, this spares Node taking its heap apart. A plugin's listener may want more.
  process.once('beforeExit', () => process.listenerCount('beforeExit') === 0 && process.exit())
})
