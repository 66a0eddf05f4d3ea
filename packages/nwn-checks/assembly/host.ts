/** Throws, so that the file is read as a tree. */
export declare function giveUp(): void
