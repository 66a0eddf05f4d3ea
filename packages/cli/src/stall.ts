/** With nothing left to wait for, Node would end silently and with exit code 0, in the middle of the work. */
export async function unlessStalled<Value>(work: Promise<Value>): Promise<Value> {
  let onStall = (): void => {}
  const stall = new Promise<never>((_resolve, reject): void => {
    onStall = (): void => reject(new Error('it waits for a promise that nothing will settle'))
  })
  process.once('beforeExit', onStall)
  try {
    return await Promise.race([work, stall])
  } finally {
    process.off('beforeExit', onStall)
  }
}
