// CommonJS, because a sub-path must load at once when it is required, and not before.

/**
 * What `import … from 'modbuild/NAME'` gives. A line here is all that a new one needs, and all that it exports is a
 * promise to users.
 * @type {Readonly<Record<string, () => object>>}
 */
exports.LIBRARIES = {
  archives: () => require('@modbuild/archives/library'),
  audio: () => require('@modbuild/audio/library'),
  gff: () => require('@modbuild/gff/library'),
  'le-strings': () => require('@modbuild/le-strings/library'),
  models: () => require('@modbuild/models/library'),
  nwscript: () => require('@modbuild/nwscript/library'),
  tlk: () => require('@modbuild/tlk/library'),
  twoda: () => require('@modbuild/twoda/library'),
  vm: () => require('@modbuild/nwscript/vm'),
  xtbl: () => require('@modbuild/xtbl/library'),
}

/** @returns {object} */
exports.loadApi = function loadApi() {
  return require('./api.ts')
}

/** @returns {object} */
exports.loadBundlerPlugins = function loadBundlerPlugins() {
  return require('./bundlers.ts').plugins
}

/**
 * A config's imports of these reach the running copy, which need not be installed in the project.
 * @param {string} specifier
 * @returns {(() => object) | undefined}
 */
exports.ownModules = function ownModules(specifier) {
  if (specifier === 'modbuild') return exports.loadApi
  return Object.entries(exports.LIBRARIES).find(([name]) => specifier === `modbuild/${name}`)?.[1]
}
