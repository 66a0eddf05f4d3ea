export const LOCAL_HEADER = 0x04034b50
export const CENTRAL_HEADER = 0x02014b50
export const END = 0x06054b50
export const END_64 = 0x06064b50
export const END_64_LOCATOR = 0x07064b50

export const LOCAL_HEADER_SIZE = 30
export const CENTRAL_HEADER_SIZE = 46
export const END_SIZE = 22
export const END_64_SIZE = 56
export const LOCATOR_SIZE = 20

export const STORED = 0
export const DEFLATED = 8
export const LZMA = 14

export const ENCRYPTED = 1
export const UTF8_NAMES = 0x800
export const MADE_ON_UNIX = 3

/** A 32-bit field with this value stands for one of 64 bits, in the extra field with the id below. */
export const SEE_64 = 0xffff_ffff
export const EXTRA_64 = 1
