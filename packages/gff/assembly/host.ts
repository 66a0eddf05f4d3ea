// What is rare, or needs a code page, is left to JavaScript. A function with a `target` writes a value there and gives
// its size. Any of them may give up.

/** Throws, so that the file goes to the careful reader. */
export declare function giveUp(): void

/** Stands for the language of a resref. */
export const NAME: f64 = -2
/** Stands for the language of a string that has none. */
export const PLAIN: f64 = -1

export declare function jsonString(start: usize, end: usize, language: f64, target: usize): usize
export declare function jsonBase64(start: usize, end: usize, target: usize): usize
export declare function xmlText(start: usize, end: usize, language: f64, target: usize): usize
export declare function xmlBase64(start: usize, end: usize, target: usize): usize
/** Checks the characters of a comment. */
export declare function xmlComment(start: usize, end: usize): void
/** Checks that ASCII text can be copied as it is in this language. */
export declare function checkLanguage(language: f64): void
/** Writes a number of any type and notation. This one gives the length of the number's text. */
export declare function anyNumber(start: usize, type: i32, target: usize): usize
