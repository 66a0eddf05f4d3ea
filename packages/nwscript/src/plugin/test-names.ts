export const TEST_SUFFIX = '.test.nss'

export const TEST_INCLUDE = 'modbuild_test'
