import { type Register, unpack } from '../../lib/chips/core/register';

export interface Named {
  /** Single bits. */
  readonly flags: Record<string, boolean>;
  /** Numbers of several bits. */
  readonly fields: Record<string, number>;
}

/** The words read from some registers, by the datasheet's names. */
export function nameBits(words: readonly (readonly [Register, number])[]): Named {
  const named: Named = { flags: {}, fields: {} };
  for (const [register, word] of words) {
    for (const [name, value] of Object.entries(unpack(register, word))) {
      if (typeof register.fields[name] === 'number') named.flags[name] = value === 1;
      else named.fields[name] = value;
    }
  }
  return named;
}
