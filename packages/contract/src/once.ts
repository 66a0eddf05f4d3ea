/** Puts off making a value until it is first asked for, and keeps it. If making it throws, the next call tries again. */
export function once<Value>(make: () => Value): () => Value {
  let made: { readonly value: Value } | undefined
  return (): Value => {
    made ??= { value: make() }
    return made.value
  }
}

/** Makes the value for each key once, when it is first asked for. */
export function memoize<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const made = new Map<Key, Value>()
  return (key: Key): Value => {
    if (!made.has(key)) made.set(key, make(key))
    return made.get(key) as Value
  }
}
