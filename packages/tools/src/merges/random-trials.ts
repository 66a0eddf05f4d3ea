export function tryRandomEdits(): void {}
