const MAX_ENTRIES = 64;

/** Shares tables among all the channels that need them. Bounded, because input can choose the arguments. */
export function memoize<Args extends (number | string)[], Result>(make: (...args: Args) => Result): (...args: Args) => Result {
  const made = new Map<string, Result>();
  return (...args) => {
    const key = args.join();
    let result = made.get(key);
    if (result === undefined) {
      if (made.size >= MAX_ENTRIES) made.clear();
      made.set(key, (result = make(...args)));
    }
    return result;
  };
}
