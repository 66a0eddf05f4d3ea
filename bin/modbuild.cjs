#!/usr/bin/env node
const { load } = require('./load.cjs')

const { bundle, saveCodeCache } = load()
bundle.main(process.argv.slice(2)).then((/** @type {number} */ code) => {
  process.exitCode = code
  saveCodeCache(code)
})
