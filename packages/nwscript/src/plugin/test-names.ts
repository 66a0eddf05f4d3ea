export const TEST_SUFFIX = '.test.nss'

export const TEST_INCLUDE = 'modbuild_test'

export const WORLD_INCLUDE = 'modbuild_world'

export function isTestInclude(name: string | undefined): boolean {
  return name === TEST_INCLUDE || name === WORLD_INCLUDE
}
