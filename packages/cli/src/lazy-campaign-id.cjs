// As with the hak list, the GFF codecs are loaded only when a library is opened.

/** @param {Buffer} bytes @param {string} fileName @returns {string | undefined} */
exports.lazyCampaignId = function lazyCampaignId(bytes, fileName) {
  return require('@modbuild/gff/campaign').campaignId(bytes, fileName)
}
