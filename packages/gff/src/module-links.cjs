// Libraries are opened synchronously, and only `require` can put off loading the GFF codecs until then.

/** @param {Buffer} bytes @param {string} fileName @returns {string[]} */
exports.lazyHakList = function lazyHakList(bytes, fileName) {
  return require('./hak-list.ts').hakList(bytes, fileName)
}

/** @param {Buffer} bytes @param {string} fileName @returns {string | undefined} */
exports.lazyCampaignId = function lazyCampaignId(bytes, fileName) {
  return require('./campaign.ts').campaignId(bytes, fileName)
}

/** @param {string} resource @returns {import('./blueprint/blueprint.ts').Blueprint} */
exports.lazyPartialBlueprint = function lazyPartialBlueprint(resource) {
  return new (require('./blueprint/blueprint.ts').Blueprint)(resource, true)
}
