// These are the ids of `GFF_TYPES`. Every id up to `INT` is an integer that is stored in the field's own entry.
export const INT: i32 = 5
export const DWORD64: i32 = 6
export const FLOAT: i32 = 8
export const DOUBLE: i32 = 9
export const STRING: i32 = 10
export const RESREF: i32 = 11
export const LOC_STRING: i32 = 12
export const VOID: i32 = 13
export const STRUCT: i32 = 14
export const LIST: i32 = 15
