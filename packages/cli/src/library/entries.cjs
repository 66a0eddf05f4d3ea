// CommonJS, because a sub-path must load at once when it is required, and not before.

/**
 * What `import … from 'modbuild/NAME'` gives. A line here is all that a new one needs, and all that it exports is a
 * promise to users.
 * @type {Readonly<Record<string, () => object>>}
 */
exports.LIBRARIES = {
  archives: () => require('./archives.ts'),
  audio: () => require('@modbuild/audio'),
  gff: () => require('./gff.ts'),
  'le-strings': () => require('./le-strings.ts'),
  models: () => require('./models.ts'),
  nwscript: () => require('./nwscript.ts'),
  tlk: () => require('./tlk.ts'),
  twoda: () => require('./twoda.ts'),
  vm: () => require('@modbuild/nwscript/vm/index'),
  xtbl: () => require('./xtbl.ts'),
}

/**
 * A config's imports of these reach the running copy, which need not be installed in the project.
 * @param {string} specifier
 * @returns {(() => object) | undefined}
 */
exports.libraryLoader = function libraryLoader(specifier) {
  return Object.entries(exports.LIBRARIES).find(([name]) => specifier === `modbuild/${name}`)?.[1]
}
