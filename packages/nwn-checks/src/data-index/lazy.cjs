// Libraries are opened synchronously, and only `require` can spare a project without an index from loading its reader.
const { join } = require('node:path')
const { INDEX_FILE } = require('./remedies.ts')

/**
 * @param {import('@modbuild/contract').LibraryHost} host
 * @param {readonly import('@modbuild/contract').Library[]} libraries
 * @returns {readonly import('@modbuild/contract').Library[]}
 */
exports.lazyStandIns = function lazyStandIns(host, libraries) {
  return host.disk.stat(join(host.root, INDEX_FILE)) ? require('./open.ts').withStandIns(host, libraries) : libraries
}
