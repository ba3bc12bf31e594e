import { statSync } from 'node:fs';

/**
 * @param {string} product
 * @param {string[]} sources
 * @returns {boolean} whether the product is missing or older than a source
 */
export function isStale(product, sources) {
  const madeAt = statSync(product, { throwIfNoEntry: false })?.mtimeMs ?? -1;
  return sources.some((source) => statSync(source).mtimeMs > madeAt);
}
