const { workerData } = require('node:worker_threads')
const { load } = require('./load.cjs')

const { bundle } = load()
bundle.work(workerData)
