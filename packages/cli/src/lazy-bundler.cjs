// A bundler's config makes its plugins synchronously, and only `require` can put off loading ours until then.

/** @returns {object} */
exports.loadBundlerPlugins = function loadBundlerPlugins() {
  return require('./bundlers.ts')
}
